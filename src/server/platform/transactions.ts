// The only way to change the database: a `Database` can read, and `write` lends the `Transaction` that can write.
import { AsyncLocalStorage } from 'node:async_hooks';
import { createHash } from 'node:crypto';
import { sql } from 'kysely';
import { DatabaseUnavailable, isPostgres } from './database.ts';
import { INSTALLATION, inLockOrder, type Lock, shared } from './locks.ts';
import { giveWay, SLICE_MS } from './pace.ts';
import type { Database, Transaction } from './tables.ts';

/** Says whether the one who asked for a write may still have it. */
export interface Guard {
  /** Whatever could change the answer holds one of these alone. */
  locks: Lock[];
  /** Throws to refuse. */
  check(tx: Database): Promise<void>;
}

const guards = new AsyncLocalStorage<Guard | undefined>();

/** Every write that `work` leads to, however late, asks the guard first (T9). */
export function guarded<Result>(guard: Guard, work: () => Result): Result {
  return guards.run(guard, work);
}

/** For what the server does on its own account during a request, such as clearing up after a refusal. */
export function unguarded<Result>(work: () => Result): Result {
  return guards.run(undefined, work);
}

async function takeLocks(tx: Database, locks: Lock[]): Promise<void> {
  const statements = locks.map(({ name, isShared }) => {
    const key = createHash('sha256').update(name).digest().readBigInt64BE();
    return `select pg_advisory_xact_lock${isShared ? '_shared' : ''}('${key}')`;
  });
  await sql.raw(statements.join('; ')).execute(tx);
}

const lastInLine = new WeakMap<Database, Map<string, Promise<unknown>>>();

/** Writers that want the same lock wait here, or one stalled meeting would take up all of the pool's connections. */
async function inLine<Result>(db: Database, name: string, work: () => Promise<Result>): Promise<Result> {
  const lines = lastInLine.get(db) ?? new Map<string, Promise<unknown>>();
  const turn = (lines.get(name) ?? Promise.resolve()).then(work, (error: unknown) => {
    // Otherwise each in the line would wait out the same outage in turn.
    if (error instanceof DatabaseUnavailable) throw error;
    return work();
  });
  lastInLine.set(db, lines.set(name, turn));
  try {
    return await turn;
  } finally {
    if (lines.get(name) === turn) lines.delete(name);
  }
}

/** One transaction. `locks` name what it reads and then changes; a lone insert or update needs none. */
export function write<Result>(
  db: Database,
  locks: Lock[],
  work: (tx: Transaction) => Promise<Result>,
): Promise<Result> {
  const guard = guards.getStore();
  const allLocks = isPostgres(db) ? inLockOrder([shared(INSTALLATION), ...(guard?.locks ?? []), ...locks]) : [];
  const run = (): Promise<Result> =>
    (db as Transaction).transaction().execute(async (tx) => {
      if (allLocks.length > 0) await takeLocks(tx, allLocks);
      await guard?.check(tx);
      return work(tx);
    });
  const firstAlone = allLocks.find(({ isShared }) => !isShared);
  return firstAlone ? inLine(db, firstAlone.name, run) : run();
}

/** Reads the database as it was at one moment. On PostgreSQL it keeps no writer waiting. */
export function readSnapshot<Result>(db: Database, work: (snapshot: Database) => Promise<Result>): Promise<Result> {
  return (db as Transaction).transaction().setAccessMode('read only').execute(work);
}

/** Runs `work`, which may read and write, while no other server holds any of these names. SQLite has one server. */
export function holdingNames<Result>(db: Database, names: string[], work: () => Promise<Result>): Promise<Result> {
  if (!isPostgres(db)) return work();
  return readSnapshot(db, async (holder) => {
    await takeLocks(holder, inLockOrder(names.map((name) => ({ name: `name ${name}` }))));
    return work();
  });
}

/** Repeats a small `step` until it says that it is done, in transactions so short that other writers hardly wait. */
export async function writeInSlices(
  db: Database,
  locks: Lock[],
  step: (tx: Transaction) => Promise<'more' | 'done'>,
  beginSlice?: (tx: Transaction) => Promise<unknown>,
): Promise<void> {
  async function slice(tx: Transaction): Promise<'more' | 'done'> {
    await beginSlice?.(tx);
    const until = performance.now() + SLICE_MS;
    while ((await step(tx)) === 'more') if (performance.now() > until) return 'more';
    return 'done';
  }
  while ((await write(db, locks, slice)) === 'more') await giveWay();
}
