import { randomUUID } from 'node:crypto';
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { startPostgresServer } from '../../tools/postgres-server.ts';

export { POSTGRES } from '../../tools/postgres-server.ts';

/** A PostgreSQL that does not wait for the disk. `createDatabase()` gives the URL of an empty database in it. */
export async function startPostgres() {
  const server = await startPostgresServer(['fsync=off', 'full_page_writes=off', 'jit=off']);
  return { ...server, createDatabase: () => createDatabase(server.url) };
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
