import { randomUUID } from 'node:crypto';
import { isPostgres } from './database.ts';
import type { JobKind } from './job-kinds.ts';
import type { Database } from './tables.ts';

export interface Job {
  id: number;
  /** What to work on: a recording's id, or a blob prefix. */
  subject: string;
  lease: string;
}

/** A job whose process died is taken up again once its lease has run out. */
export const LEASE_MS = 8000;

/** Call it in the transaction that makes the work necessary, so that a crash cannot part the two. */
export async function enqueueJob(db: Database, kind: JobKind, subject: string, notBefore = 0): Promise<void> {
  const added = await db
    .insertInto('jobs')
    .values({ kind, subject, leased_until: notBefore })
    .onConflict((conflict) => conflict.doNothing())
    .returningAll()
    .executeTakeFirst();
  if (added && isPostgres(db)) await (await deliveries()).sendDelivery(db, added);
}

/** A process that is working on one of them notices when it next renews its lease. */
export async function cancelJobs(db: Database, subject: string): Promise<void> {
  await db.deleteFrom('jobs').where('subject', '=', subject).execute();
}

function deliveries(): Promise<typeof import('./postgres/deliveries.ts')> {
  return import('./postgres/deliveries.ts');
}

function takeLease(db: Database, id: number): Promise<Job | undefined> {
  const now = Date.now();
  return db
    .updateTable('jobs')
    .set({ lease: randomUUID(), leased_until: now + LEASE_MS })
    .where('id', '=', id)
    .where('leased_until', '<', now)
    .returning(['id', 'subject', 'lease'])
    .$narrowType<{ lease: string }>()
    .executeTakeFirst();
}

async function nextInLine(db: Database, kind: JobKind): Promise<number | undefined> {
  if (isPostgres(db)) return (await deliveries()).takeDelivery(db, kind);
  const oldestFree = await db
    .selectFrom('jobs')
    .select('id')
    .where('kind', '=', kind)
    .where('leased_until', '<', Date.now())
    .orderBy('id')
    .limit(1)
    .executeTakeFirst();
  return oldestFree?.id;
}

export async function findDueKinds(db: Database): Promise<string[]> {
  const rows = await db.selectFrom('jobs').select('kind').distinct().where('leased_until', '<', Date.now()).execute();
  return rows.map(({ kind }) => kind);
}

export async function claimJob(db: Database, kind: JobKind): Promise<Job | undefined> {
  while (true) {
    const id = await nextInLine(db, kind);
    if (id === undefined) return undefined;
    const job = await takeLease(db, id);
    if (job) return job;
  }
}

/** Puts jobs whose lease has run out back in line. In SQLite the table is the line, so they are there already. */
export async function requeueStranded(db: Database): Promise<void> {
  if (isPostgres(db)) await (await deliveries()).sendStranded(db);
}

/** False when the job was cancelled, or another process has taken it over. */
export async function setLeaseEnd(db: Database, job: Job, until: number): Promise<boolean> {
  const { numUpdatedRows } = await db
    .updateTable('jobs')
    .set({ leased_until: until })
    .where('id', '=', job.id)
    .where('lease', '=', job.lease)
    .executeTakeFirstOrThrow();
  return numUpdatedRows > 0n;
}

/** Stores something for a job, unless the job was cancelled or taken over meanwhile. */
export function whileLeased(db: Database, job: Job, store: (tx: Database) => Promise<unknown>): Promise<void> {
  return db.transaction().execute(async (tx) => {
    if (await setLeaseEnd(tx, job, Date.now() + LEASE_MS)) await store(tx);
  });
}

/** Ends the job and stores its outcome in one transaction, unless the lease was lost: an outcome is stored once. */
export function completeJob(db: Database, job: Job, store?: (tx: Database) => Promise<void>): Promise<void> {
  return whileLeased(db, job, async (tx) => {
    await tx.deleteFrom('jobs').where('id', '=', job.id).execute();
    await store?.(tx);
  });
}
