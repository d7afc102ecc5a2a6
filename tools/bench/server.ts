import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createSecureContext } from 'node:tls';
import { Pool } from 'undici';
import { distPath } from '../../src/package-files.ts';
import { freePort } from '../free-port.ts';

const ACCOUNT = { username: 'owner', password: 'plum orchard at dusk' };

export interface Answer {
  status: number;
  text: string;
  bytes: Buffer;
}

export type Call = (method: string, path: string, body?: object, headers?: Record<string, string>) => Promise<Answer>;

function callerThrough(pool: Pool, signedIn: Record<string, string>): Call {
  return async (method, path, body, headers) => {
    const isBytes = body instanceof Uint8Array;
    const response = await pool.request({
      method,
      path: `/api/v1${path}`,
      body: isBytes ? body : JSON.stringify(body),
      headers: { 'content-type': `application/${isBytes ? 'octet-stream' : 'json'}`, ...signedIn, ...headers },
    });
    const bytes = Buffer.from(await response.body.arrayBuffer());
    return {
      status: response.statusCode,
      bytes,
      get text() {
        return bytes.toString();
      },
    };
  };
}

export interface BenchServer extends ServerProcess {
  dataDir: string;
  /** Headers that sign a request in as the owner. */
  signedIn: Record<string, string>;
  /** Calls a route below /api/v1 as the owner. */
  call: Call;
  /** Like `call`, on connections of its own, as another client would have. */
  newClient(maxConnections?: number): Call;
}

export interface ServerProcess {
  url: string;
  pid: number;
  memoryMiB(): number;
}

export interface Launch {
  settings?: Record<string, string>;
  flags?: string[];
}

/** A new data folder, with the models of `SUBROSA_DATA_DIR` if that is set. */
export async function withDataFolder<Result>(use: (dataDir: string) => Promise<Result>): Promise<Result> {
  const dataDir = mkdtempSync(join(tmpdir(), 'subrosa-bench-'));
  try {
    const given = process.env.SUBROSA_DATA_DIR;
    if (given) cpSync(join(given, 'models'), join(dataDir, 'models'), { recursive: true });
    return await use(dataDir);
  } finally {
    rmSync(dataDir, { recursive: true });
  }
}

/** Calls `use` as soon as `subrosa serve` says that it is ready. It trusts the benchmark as its proxy. */
export async function whileServing<Result>(
  dataDir: string,
  use: (server: ServerProcess) => Promise<Result>,
  launch: Launch = {},
): Promise<Result> {
  const port = String(await freePort());
  const settings = { SUBROSA_DATA_DIR: dataDir, SUBROSA_PORT: port, SUBROSA_TRUSTED_PROXIES: '127.0.0.1' };
  const child = spawn(process.execPath, [distPath('cli', 'subrosa.js'), 'serve', ...(launch.flags ?? [])], {
    env: { ...settings, FIRST_RUN_PASSWORD: 'bench', SUBROSA_LOG_LEVEL: 'warn', ...launch.settings },
    cwd: dataDir,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const ended = once(child, 'close');
  try {
    await Promise.race([once(child.stdout, 'data'), ended]);
    if (child.exitCode !== null) throw new Error('The server did not start.');
    const memoryMiB = (): number => Number(execFileSync('ps', ['-o', 'rss=', '-p', String(child.pid)])) / 1024;
    return await use({ url: `https://127.0.0.1:${port}`, pid: Number(child.pid), memoryMiB });
  } finally {
    child.kill();
    await ended;
  }
}

/** On a server that has its owner already, this only signs in. */
export async function setUp(dataDir: string, server: ServerProcess): Promise<BenchServer> {
  const secureContext = createSecureContext({ ca: readFileSync(join(dataDir, 'tls', 'cert.pem')) });
  const signedIn: Record<string, string> = {};
  const newClient = (connections?: number): Call =>
    callerThrough(new Pool(server.url, { connections, connect: { secureContext } }), signedIn);
  const call = newClient();
  await call('POST', '/system/setup', ACCOUNT, { authorization: 'Bootstrap bench' });
  const { access_token } = JSON.parse((await call('POST', '/login/access-token', ACCOUNT)).text);
  signedIn.authorization = `Bearer ${access_token}`;
  return { ...server, dataDir, signedIn, call, newClient };
}

/** Runs a measurement against a fresh, set-up `subrosa serve` on loopback. */
export function withServer<Result>(measure: (server: BenchServer) => Promise<Result>): Promise<Result> {
  return withDataFolder((dataDir) => whileServing(dataDir, async (server) => measure(await setUp(dataDir, server))));
}
