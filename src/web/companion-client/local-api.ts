// The only code that contacts the local port. It needs a pairing, or a code that the user has typed (C2).

import type { Levels, LocalStatus, PairComplete, Paired, Pairing, StartRecording } from '../../protocol/companion.ts';
import { ApiError } from '../api/errors.ts';
import { call, fetchJson } from '../api/http.ts';
import type { HttpRequest } from '../api/routes.ts';
import { request } from '../api/session.ts';

const READ_TIMEOUT_MS = 5000;
const RENEW_EARLY_SECONDS = 10;

/** A Companion that is not running, is not trusted or refuses the token: a page cannot tell them apart. */
export class NoLocalAnswer extends Error {
  constructor() {
    super('The Companion did not answer.');
  }
}

/** The Companion has no OpenAPI document, so its few answers are listed here. */
interface LocalResults {
  '/status': LocalStatus;
  '/levels': Levels;
  '/start': LocalStatus;
  '/pause': LocalStatus;
  '/resume': LocalStatus;
  '/stop': LocalStatus;
  '/pair/complete': Paired;
}

async function callLocal<Path extends keyof LocalResults>(
  port: number,
  path: Path,
  options: Omit<HttpRequest, 'url'>,
): Promise<LocalResults[Path]> {
  try {
    return (await fetchJson({ ...options, url: `https://127.0.0.1:${port}${path}` })) as LocalResults[Path];
  } catch (error) {
    throw error instanceof ApiError && error.body ? error : new NoLocalAnswer();
  }
}

function bearer(token: string): Record<string, string> {
  return { Authorization: `Bearer ${token}` };
}

const readTokens = new Map<string, { token: string; renewAt: number }>();

/** A kept token also lets the page follow a recording through a short outage of the server. */
export async function readLocal<Path extends '/status' | '/levels'>(
  pairing: Pairing,
  path: Path,
): Promise<LocalResults[Path]> {
  const read = (token: string): Promise<LocalResults[Path]> =>
    callLocal(pairing.port, path, {
      method: 'GET',
      headers: bearer(token),
      signal: AbortSignal.timeout(READ_TIMEOUT_MS),
    });

  const kept = readTokens.get(pairing.id);
  if (kept && Date.now() < kept.renewAt) {
    try {
      return await read(kept.token);
    } catch {
      // The control secret may have been renewed since.
      readTokens.delete(pairing.id);
    }
  }
  const { token, expires_in } = await call('POST /companion/local-tokens', {
    body: { actions: ['status:read', 'levels:read'], pairing_id: pairing.id },
  });
  const renewAt = Date.now() + (expires_in - RENEW_EARLY_SECONDS) * 1000;
  const answer = await read(token);
  readTokens.set(pairing.id, { token, renewAt });
  return answer;
}

export type Command = 'start' | 'pause' | 'resume' | 'stop';

/** Its token works once (C20). */
export async function commandLocal(pairing: Pairing, command: Command, body?: StartRecording): Promise<LocalStatus> {
  const { token } = await request('POST /companion/local-tokens', {
    body: { actions: [`recording:${command}`], pairing_id: pairing.id },
  });
  return callLocal(pairing.port, `/${command}`, { method: 'POST', headers: bearer(token), body });
}

/** The browser carries only a single-use grant; the Companion fetches its secrets itself (C18). */
export async function completePairing(port: number, pairing_code: string): Promise<Paired> {
  const grant = await request('POST /companion/grants');
  const body: PairComplete = { ...grant, pairing_code };
  return callLocal(port, '/pair/complete', { method: 'POST', body });
}
