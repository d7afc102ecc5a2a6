import type { IncomingMessage, ServerResponse } from 'node:http';
import type { z } from 'zod';
import {
  type ControlAction,
  type LocalStatus,
  type PairComplete,
  type Paired,
  pairCompleteSchema,
  startRecordingSchema,
} from '../../protocol/companion.ts';
import type { Pairing } from '../pairing/stored-pairings.ts';
import { readJson } from '../read-json.ts';
import type { Recorder } from '../recorder/types.ts';
import { Refusal } from '../refusal.ts';
import { ControlTokens } from './control-tokens.ts';

/** All that a page can reach. Nothing here starts a pairing, repairs or disconnects (C3). */
export interface PageAccess {
  port: number;
  recorder: Recorder;
  pairing(): Pairing | null;
  clockOffsetMs(): number;
  isCodeLive(): boolean;
  completePairing(request: PairComplete, pageOrigin: string): Promise<Paired>;
  status(): LocalStatus;
  /** Called after each request that had a valid token. */
  onUsed(action: ControlAction): void;
}

interface Route {
  method: 'GET' | 'POST';
  action: ControlAction;
  /** Gives the answer, or nothing to answer with the status. */
  run(recorder: Recorder, pairing: Pairing, body: unknown): unknown;
}

function parseBody<Body>(schema: z.ZodType<Body>, body: unknown): Body {
  const parsed = schema.safeParse(body ?? {});
  if (parsed.success) return parsed.data;
  throw new Refusal(
    'invalid_request',
    `The request has a missing or bad ${String(parsed.error.issues[0]?.path[0] ?? 'body')}.`,
  );
}

const ROUTES = new Map<string | undefined, Route>([
  ['/status', { method: 'GET', action: 'status:read', run: () => undefined }],
  ['/devices', { method: 'GET', action: 'devices:read', run: (recorder) => recorder.listDevices() }],
  ['/levels', { method: 'GET', action: 'levels:read', run: (recorder) => recorder.levels() }],
  [
    '/start',
    {
      method: 'POST',
      action: 'recording:start',
      run: (recorder, { origin, user_id }, body) =>
        recorder.start({ origin, userId: user_id }, parseBody(startRecordingSchema, body)),
    },
  ],
  ['/pause', { method: 'POST', action: 'recording:pause', run: (recorder) => recorder.pause() }],
  ['/resume', { method: 'POST', action: 'recording:resume', run: (recorder) => recorder.resume() }],
  ['/stop', { method: 'POST', action: 'recording:stop', run: (recorder) => recorder.stop() }],
]);

const PREFLIGHT_HEADERS = {
  'access-control-allow-methods': 'GET, POST',
  'access-control-allow-headers': 'authorization, content-type',
  'access-control-allow-private-network': 'true',
  'access-control-max-age': '60',
};

/** What to send. A request that gets none has its connection dropped, as if nothing were listening (C2). */
type Reply = 'preflight' | (() => Promise<unknown>);

async function send(response: ServerResponse, origin: string, reply: Reply): Promise<void> {
  const headers = { 'access-control-allow-origin': origin, vary: 'origin', 'cache-control': 'no-store' };
  if (reply === 'preflight') {
    response.writeHead(204, { ...headers, ...PREFLIGHT_HEADERS }).end();
    return;
  }
  const json = (status: number, body: unknown): unknown =>
    response.writeHead(status, { ...headers, 'content-type': 'application/json' }).end(JSON.stringify(body));
  try {
    json(200, await reply());
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    json(error.status, { code: error.code, detail: error.message });
  }
}

export function requestHandler(
  access: PageAccess,
): (request: IncomingMessage, response: ServerResponse) => Promise<void> {
  const tokens = new ControlTokens();
  // Any other name for this port is DNS rebinding (C1).
  const hosts = ['127.0.0.1', 'localhost', '[::1]'].map((host) => `${host}:${access.port}`);

  function pairingReply(request: IncomingMessage, origin: string): Reply | undefined {
    if (!access.isCodeLive()) return undefined;
    if (request.method === 'OPTIONS') return 'preflight';
    if (request.method !== 'POST' || !request.headers['content-type']?.startsWith('application/json')) return undefined;
    return async () => access.completePairing(parseBody(pairCompleteSchema, await readJson(request)), origin);
  }

  async function controlReply(request: IncomingMessage, origin: string): Promise<Reply | undefined> {
    const [pairing, route] = [access.pairing(), ROUTES.get(request.url)];
    if (!pairing || !route || origin !== pairing.origin) return undefined;
    if (request.method === 'OPTIONS') return 'preflight';
    const token = /^Bearer (\S+)$/.exec(request.headers.authorization ?? '')?.[1];
    if (
      request.method !== route.method ||
      !token ||
      !(await tokens.allows(token, pairing, route.action, access.clockOffsetMs()))
    )
      return undefined;
    return async () => {
      const body = await readJson(request);
      if (access.pairing()?.pairing_id !== pairing.pairing_id)
        throw new Refusal('not_paired', 'That pairing has ended.');
      const answer = await route.run(access.recorder, pairing, body);
      access.onUsed(route.action);
      return answer ?? access.status();
    };
  }

  return async (request, response) => {
    const { host = '', origin = '' } = request.headers;
    const findReply = request.url === '/pair/complete' ? pairingReply : controlReply;
    const reply = hosts.includes(host) ? await findReply(request, origin) : undefined;
    if (reply) await send(response, origin, reply);
    else request.socket.destroy();
  };
}
