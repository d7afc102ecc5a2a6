import { execFileSync, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { freePort } from '../../tools/free-port.ts';
import { watchStart } from './processes.ts';

const DEBIAN = '/usr/lib/postgresql';
const SETTINGS = [
  'listen_addresses=127.0.0.1',
  'unix_socket_directories=',
  'fsync=off',
  'full_page_writes=off',
  'jit=off',
  'lc_messages=C',
  'max_connections=200',
];

/** The path of the `postgres` program, for `describeWith`. */
export const POSTGRES = [
  ...(existsSync(DEBIAN) ? readdirSync(DEBIAN) : []).map((version) => join(DEBIAN, version, 'bin')),
  ...(process.env.PATH ?? '').split(':'),
]
  .map((folder) => join(folder, 'postgres'))
  .find(existsSync);

/** PostgreSQL refuses to run as root. */
function account() {
  if (process.getuid() !== 0) return { uid: process.getuid(), gid: process.getgid() };
  const id = (flag) => Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' }));
  return { uid: id('-u'), gid: id('-g') };
}

/** A real PostgreSQL on loopback. `createDatabase()` gives the URL of an empty database in it. */
export async function startPostgres() {
  if (!POSTGRES) throw new Error('These tests need PostgreSQL, which is not installed.');
  const folder = mkdtempSync(join(tmpdir(), 'subrosa-postgres-'));
  const options = { ...account(), cwd: folder, env: {} };
  const password = randomUUID();
  chownSync(folder, options.uid, options.gid);
  writeFileSync(join(folder, 'password'), password, { mode: 0o644 });
  const init = [
    '-D',
    'data',
    '-U',
    'subrosa',
    '--pwfile=password',
    '-A',
    'password',
    '-E',
    'UTF8',
    '--no-locale',
    '--no-sync',
  ];
  execFileSync(join(dirname(POSTGRES), 'initdb'), init, options);

  const port = await freePort();
  const program = { output: '' };
  const url = `postgres://subrosa:${password}@127.0.0.1:${port}/postgres`;
  const postgres = {
    url,
    createDatabase: () => createDatabase(url),
    async start() {
      const args = ['-D', 'data', '-p', port, ...SETTINGS.flatMap((setting) => ['-c', setting])];
      program.process = spawn(POSTGRES, args, options);
      await watchStart(program, 'ready to accept connections');
    },
    /** Keeps the data. */
    async halt() {
      program.process.kill('SIGINT');
      await program.exited;
    },
    async stop() {
      await postgres.halt();
      rmSync(folder, { recursive: true, force: true });
    },
  };
  await postgres.start();
  return postgres;
}

let thread;

/** Runs one statement, with `?` for its values, and waits for it as SQLite's calls do. */
export function runSql(url, statement, ...values) {
  thread ??= new Worker(new URL('./postgres-thread.mjs', import.meta.url), { execArgv: [] });
  thread.unref();
  const { port1, port2 } = new MessageChannel();
  const done = new Int32Array(new SharedArrayBuffer(4));
  let position = 0;
  const text = statement.replaceAll('?', () => `$${++position}`);
  thread.postMessage({ url, text, values, done, port: port2 }, [port2]);
  if (Atomics.wait(done, 0, 0, 60_000) === 'timed-out') throw new Error(`No answer to: ${statement}`);
  const { error, result } = receiveMessageOnPort(port1).message;
  port1.close();
  if (error) throw new Error(`${error}, in: ${statement}`);
  return result;
}

export function createDatabase(serverUrl, template = 'template1') {
  const name = `test_${randomUUID().replaceAll('-', '')}`;
  runSql(serverUrl, `create database ${name} template ${template}`);
  return new URL(name, serverUrl).href;
}

export function dropDatabase(url) {
  runSql(new URL('postgres', url).href, `drop database if exists ${new URL(url).pathname.slice(1)} with (force)`);
}

/** The values in every table, the job queue's included. */
export function everyRow(url) {
  const tables = runSql(
    url,
    "select schemaname || '.' || tablename as name from pg_tables where schemaname in ('public', 'pgboss')",
  );
  const values = tables.flatMap(({ name }) => runSql(url, `select * from ${name}`).flatMap(Object.values));
  return Buffer.concat(
    values.map((value) =>
      Buffer.from(value instanceof Uint8Array || typeof value === 'string' ? value : JSON.stringify(value)),
    ),
  );
}
