import { readdirSync, rmSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { createLogger } from '../../../src/logging/logger.ts';
import { DatabaseUnavailable } from '../../../src/server/platform/database.ts';
import { claimJob, completeJob, enqueueJob, requeueStranded, setLeaseEnd } from '../../../src/server/platform/jobs.ts';
import { meetingLock } from '../../../src/server/platform/locks.ts';
import { migrate } from '../../../src/server/platform/migrations/index.ts';
import { connectPostgres } from '../../../src/server/platform/postgres/connect.ts';
import { SERVING } from '../../../src/server/platform/postgres/timeouts.ts';
import { parseSettings } from '../../../src/server/platform/settings.ts';
import { newSqlite } from '../../../src/server/platform/sqlite-binding.ts';
import { openStorage } from '../../../src/server/platform/storage.ts';
import { holdingNames, write } from '../../../src/server/platform/transactions.ts';
import { everyRow, runSql } from '../../support/postgres.ts';
import { newDatabase, temporaryFolder } from '../../support/server.ts';

const TYPES = { INTEGER: 'bigint', REAL: 'double precision', TEXT: 'text', BLOB: 'bytea' };

function folder() {
  const path = temporaryFolder();
  onTestFinished(() => rmSync(path, { recursive: true }));
  return path;
}

async function open(settings) {
  const { db, dataKey } = await openStorage(parseSettings(settings), createLogger('silent'));
  await db.destroy();
  return dataKey;
}

async function connect(url, timeouts) {
  const db = await connectPostgres(url, timeouts);
  onTestFinished(() => db.destroy());
  return db;
}

test('both databases have the same version, tables, columns, defaults and references', () => {
  const [url, sqlite] = [newDatabase(), newSqlite(':memory:')];
  migrate(sqlite);
  const inSqlite = (columns, pragma) =>
    sqlite
      .prepare(`select ${columns} from sqlite_schema t, ${pragma}(t.name) c
        where t.type = 'table' and t.name not like 'search_index%' and t.name not in ('search_keys', 'search_backlog', 'sqlite_sequence')`)
      .raw()
      .all();
  const inPostgres = (query) => runSql(url, query).map(Object.values);
  const sorted = (rows) => rows.map(String).sort();

  expect(inPostgres('select max(version) from schema_version')).toEqual([
    [sqlite.pragma('user_version', { simple: true })],
  ]);
  const columns = inSqlite('t.name, c.name, c.type, c."notnull" or pk > 0, dflt_value', 'pragma_table_info');
  expect(
    sorted(
      inPostgres(`select table_name, column_name, data_type, (is_nullable = 'NO')::int as required, column_default
        from information_schema.columns where table_schema = 'public' and table_name <> 'schema_version'`),
    ),
  ).toEqual(sorted(columns.map((column) => column.with(2, TYPES[column[2]]))));
  expect(
    sorted(
      inPostgres(`select conrelid::regclass::text as child, attname, confrelid::regclass::text as parent,
          case confdeltype when 'c' then 'CASCADE' when 'n' then 'SET NULL' else 'NO ACTION' end
        from pg_constraint join pg_attribute on attrelid = conrelid and attnum = conkey[1]
        where contype = 'f' and connamespace = 'public'::regnamespace`),
    ),
  ).toEqual(sorted(inSqlite('t.name, c."from", c."table", on_delete', 'pragma_foreign_key_list')));
});

test('simultaneous first starts share one key; a wrong or missing key, or a newer version, changes nothing', async () => {
  const url = newDatabase({ isBlank: true });
  const settings = { DATABASE_URL: url, SUBROSA_DATA_DIR: folder() };
  const [first, second] = await Promise.all([open(settings), open(settings)]);
  expect(first).toEqual(second);

  const before = everyRow(url);
  const elsewhere = { ...settings, SUBROSA_DATA_DIR: folder() };
  await expect(open(elsewhere)).rejects.toThrow('DATA_ENCRYPTION_KEY is not set');
  await expect(open({ ...elsewhere, DATA_ENCRYPTION_KEY: 'w'.repeat(32) })).rejects.toThrow('does not unlock');
  expect([everyRow(url), readdirSync(elsewhere.SUBROSA_DATA_DIR)]).toEqual([before, []]);
  await open({ ...elsewhere, DATA_ENCRYPTION_KEY: first.secret });

  runSql(url, 'insert into schema_version values (9999)');
  const newer = everyRow(url);
  await expect(open(settings)).rejects.toThrow('newer version');
  expect(everyRow(url)).toEqual(newer);
});

test('an empty PostgreSQL beside SQLite data is refused, and left empty', async () => {
  const [url, SUBROSA_DATA_DIR] = [newDatabase({ isBlank: true }), folder()];
  await open({ SUBROSA_DATA_DIR });
  await expect(open({ SUBROSA_DATA_DIR, DATABASE_URL: url })).rejects.toThrow(/subrosa backup.*subrosa restore/);
  expect(everyRow(url)).toHaveLength(0);
});

test('L1 an address that does not work is reported without its password', async () => {
  const url = Object.assign(new URL(newDatabase()), { password: 'marked' });
  for (const address of [url.href, url.href.replace(url.port, 'port')]) {
    const { message } = await connectPostgres(address).catch((error) => error);
    expect(message).toMatch(/^DATABASE_URL cannot be used: ./);
    expect(message).not.toContain('marked');
  }
});

test('NUL is stored as a replacement character, and matches nothing else', async () => {
  const db = await connect(newDatabase());
  await db.insertInto('stored_settings').values({ name: 'ab', value: 'x\0y' }).execute();
  const named = (name) => db.selectFrom('stored_settings').select('value').where('name', '=', name).execute();
  expect([await named('ab'), await named('a\0b')]).toEqual([[{ value: 'x\ufffdy' }], []]);
});

test('writers in different processes take turns at a lock, as do holders of a name', async () => {
  const url = newDatabase();
  const peers = [await connect(url), await connect(url)];
  await peers[0].insertInto('revoked_jwts').values({ jti: 'count', expires_at: 0 }).execute();
  async function addOne(db) {
    const { expires_at } = await db.selectFrom('revoked_jwts').selectAll().executeTakeFirst();
    await db
      .updateTable('revoked_jwts')
      .set({ expires_at: expires_at + 1 })
      .execute();
  }
  await Promise.all(Array.from({ length: 40 }, (_, n) => write(peers[n % 2], [meetingLock('m')], addOne)));
  for (let round = 0; round < 10; round++)
    await Promise.all(peers.map((db) => holdingNames(db, ['count'], () => addOne(db))));
  expect(runSql(url, 'select expires_at from revoked_jwts')).toEqual([{ expires_at: 60 }]);
});

test('a transaction that freezes is ended, and lets the other writers in', async () => {
  const url = newDatabase();
  const [frozen, other] = [await connect(url, { ...SERVING, pauseMs: 200 }), await connect(url)];
  const add = (db, jti) => db.insertInto('revoked_jwts').values({ jti, expires_at: 0 }).execute();
  const stalled = write(frozen, [meetingLock('m')], async (tx) => {
    await add(tx, 'frozen');
    await write(other, [meetingLock('m')], (otherTx) => add(otherTx, 'other'));
  });
  await expect(stalled).rejects.toThrow(DatabaseUnavailable);
  await add(frozen, 'thawed');
  expect(runSql(url, 'select jti from revoked_jwts order by 1')).toEqual([{ jti: 'other' }, { jti: 'thawed' }]);
});

test('a job is sent with its transaction, sent again when its lease runs out, and ends once', async () => {
  const url = newDatabase();
  const db = await connect(url);
  const undone = db.transaction().execute(async (tx) => {
    await enqueueJob(tx, 'transcribe', 'undone');
    throw new Error('Undo');
  });
  await expect(undone).rejects.toThrow('Undo');
  expect(runSql(url, 'select id from pgboss.job')).toEqual([]);

  for (const subject of ['first', 'second']) await enqueueJob(db, 'transcribe', subject);
  const overtaken = await claimJob(db, 'transcribe');
  await setLeaseEnd(db, overtaken, 0);
  await Promise.all([requeueStranded(db), requeueStranded(db)]);
  expect(runSql(url, 'select id from pgboss.job')).toHaveLength(2);
  const successor = await claimJob(db, 'transcribe');
  expect([overtaken.subject, successor.subject]).toEqual(['first', 'first']);
  const stored = [];
  for (const job of [overtaken, successor, successor]) await completeJob(db, job, async () => stored.push(job.lease));
  expect(stored).toEqual([successor.lease]);
});
