import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { freePort } from './free-port.ts';

const DEBIAN = '/usr/lib/postgresql';
const SETTINGS = ['listen_addresses=127.0.0.1', 'unix_socket_directories=', 'lc_messages=C', 'max_connections=200'];
const INIT = '-D data -U subrosa --pwfile=password -A password -E UTF8 --no-locale --no-sync'.split(' ');

/** The path of the `postgres` program, if it is installed. */
export const POSTGRES = [
  ...(existsSync(DEBIAN) ? readdirSync(DEBIAN) : []).map((version) => join(DEBIAN, version, 'bin')),
  ...(process.env.PATH ?? '').split(':'),
]
  .map((folder) => join(folder, 'postgres'))
  .find(existsSync);

export interface PostgresServer {
  url: string;
  start(): Promise<void>;
  /** Keeps the data. */
  halt(): Promise<void>;
  stop(): Promise<void>;
}

/** PostgreSQL refuses to run as root. */
function account(): { uid?: number; gid?: number } {
  const id = (flag: string): number => Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' }));
  return process.getuid?.() === 0 ? { uid: id('-u'), gid: id('-g') } : {};
}

function untilReady(child: ChildProcess): Promise<void> {
  let printed = '';
  return new Promise((resolve, reject) => {
    child.stderr?.setEncoding('utf8').on('data', (text: string) => {
      printed = printed.slice(-4096) + text;
      if (printed.includes('ready to accept connections')) resolve();
    });
    child.once('close', () => reject(new Error(`PostgreSQL did not start: ${printed}`)));
  });
}

/** A real PostgreSQL on loopback. `files` are put in its data folder, for settings that name them. */
export async function startPostgresServer(
  settings: string[] = [],
  files: Record<string, string> = {},
): Promise<PostgresServer> {
  const program = POSTGRES;
  if (!program) throw new Error('This needs PostgreSQL, which is not installed.');
  const folder = mkdtempSync(join(tmpdir(), 'subrosa-postgres-'));
  const options = { ...account(), cwd: folder, env: {} };
  const handOver = (path: string): void => chownSync(path, options.uid ?? -1, options.gid ?? -1);
  const password = randomUUID();
  handOver(folder);
  writeFileSync(join(folder, 'password'), password, { mode: 0o644 });
  execFileSync(join(dirname(program), 'initdb'), INIT, options);
  for (const [name, content] of Object.entries(files)) {
    writeFileSync(join(folder, 'data', name), content, { mode: 0o600 });
    handOver(join(folder, 'data', name));
  }

  const port = String(await freePort());
  const args = ['-D', 'data', '-p', port, ...[...SETTINGS, ...settings].flatMap((setting) => ['-c', setting])];
  let running: { child: ChildProcess; ended: Promise<unknown> } | undefined;
  const server: PostgresServer = {
    url: `postgres://subrosa:${password}@127.0.0.1:${port}/postgres`,
    start() {
      const child = spawn(program, args, { ...options, stdio: ['ignore', 'ignore', 'pipe'] });
      running = { child, ended: once(child, 'close') };
      return untilReady(child);
    },
    async halt() {
      running?.child.kill('SIGINT');
      await running?.ended;
    },
    async stop() {
      await server.halt();
      rmSync(folder, { recursive: true, force: true });
    },
  };
  await server.start();
  return server;
}
