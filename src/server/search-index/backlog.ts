// Keeping SQLite's search index in step is most of the cost of changing many segments, so that can be put off.
// While `search_backlog` has a row, the triggers add their work to it instead. It is done in the order that it came.
import { sql } from 'kysely';
import { isPostgres, scrubDeleted } from '../platform/database.ts';
import { completeJob, enqueueJob, type Job } from '../platform/jobs.ts';
import type { Database, Transaction } from '../platform/tables.ts';
import { unguarded, writeInSlices } from '../platform/transactions.ts';

/** Fewer changes than this are made at once. */
const WORTH_PUTTING_OFF = 20;
const CHANGES_A_STEP = 8;

const underWay = new WeakMap<Database, Promise<void>>();

/** Call it before adding or removing so many entries. A job catches up, unless someone has done so sooner. */
export async function putOffIndexing(tx: Transaction, count: number): Promise<void> {
  if (count < WORTH_PUTTING_OFF || isPostgres(tx)) return;
  await sql`insert into search_backlog (kind) values ('start')`.execute(tx);
  await enqueueJob(tx, 'update-index', 'search');
}

async function isCaughtUp(db: Database): Promise<boolean> {
  return (await sql`select 1 from search_backlog limit 1`.execute(db)).rows.length === 0;
}

/** A trigger makes each change as its row goes. */
async function makeSomeChanges(tx: Transaction): Promise<'more' | 'done'> {
  for (let made = 0; made < CHANGES_A_STEP; made++) {
    const { numAffectedRows } =
      await sql`delete from search_backlog where id = (select min(id) from search_backlog)`.execute(tx);
    if (!numAffectedRows) return 'done';
  }
  return 'more';
}

/** Resolves once the index has every change that was stored before the call. */
export async function catchUpIndex(db: Database): Promise<void> {
  while (!isPostgres(db) && !(await isCaughtUp(db))) {
    if (!underWay.has(db)) {
      underWay.set(
        db,
        unguarded(() => writeInSlices(db, [], makeSomeChanges)).finally(() => underWay.delete(db)),
      );
    }
    await underWay.get(db);
  }
}

/** The `update-index` job. If more was put off meanwhile, it queues itself again. */
export async function updateIndex(db: Database, job: Job): Promise<void> {
  await catchUpIndex(db);
  await completeJob(db, job, async (tx) => {
    if (!isPostgres(tx) && !(await isCaughtUp(tx))) await enqueueJob(tx, 'update-index', job.subject);
  });
  await scrubDeleted(db);
}
