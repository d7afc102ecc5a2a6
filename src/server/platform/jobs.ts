import { randomUUID } from 'node:crypto';
import { isPostgres, SQLITE_BUSY_MS } from './database.ts';
import type { JobKind } from './job-kinds.ts';
import { type Lock, meetingLock } from './locks.ts';
import { SERVING } from './postgres/timeouts.ts';
import type { Database, Transaction } from './tables.ts';
import { write } from './transactions.ts';

export interface Job {
  id: number;
  /** What to work on: a recording's id, or a blob prefix. */
  subject: string;
  lease: string;
}

/** A lease is renewed this often. */
export const RENEW_EVERY_MS = 2000;

/** A job whose process died is taken up again at its lease's end, which outlasts any stall of a living one. */
export function newLeaseEnd(db: Database): number {
  const longestStallMs = isPostgres(db) ? SERVING.answerMs : SQLITE_BUSY_MS;
  return Date.now() + longestStallMs + 1.5 * RENEW_EVERY_MS;
}

/** Call it in the transaction that makes the work necessary, so that a crash cannot part the two. */
export async function enqueueJob(tx: Transaction, kind: JobKind, subject: string, notBefore = 0): Promise<void> {
  const added = await tx
    .insertInto('jobs')
    .values({ kind, subject, leased_until: notBefore })
    .onConflict((conflict) => conflict.doNothing())
    .returningAll()
    .executeTakeFirst();
  if (added && isPostgres(tx)) await (await deliveries()).sendDelivery(tx, added);
}

/** Makes a job wait longer. False if it is gone, or a worker has begun it. */
export async function putOffJob(tx: Transaction, kind: JobKind, subject: string, until: number): Promise<boolean> {
  const { numUpdatedRows } = await tx
    .updateTable('jobs')
    .set({ leased_until: until })
    .where('kind', '=', kind)
    .where('subject', '=', subject)
    .where('lease', 'is', null)
    .executeTakeFirstOrThrow();
  return numUpdatedRows > 0n;
}

/** A process that is working on one of them notices when it next renews its lease. */
export async function cancelJobs(tx: Transaction, subject: string): Promise<void> {
  await tx.deleteFrom('jobs').where('subject', '=', subject).execute();
}

function deliveries(): Promise<typeof import('./postgres/deliveries.ts')> {
  return import('./postgres/deliveries.ts');
}

function takeLease(db: Database, id: number): Promise<Job | undefined> {
  return write(db, [], (tx) =>
    tx
      .updateTable('jobs')
      .set({ lease: randomUUID(), leased_until: newLeaseEnd(db) })
      .where('id', '=', id)
      .where('leased_until', '<', Date.now())
      .returning(['id', 'subject', 'lease'])
      .$narrowType<{ lease: string }>()
      .executeTakeFirst(),
  );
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

async function moveLeaseEnd(tx: Transaction, job: Job, until: number): Promise<boolean> {
  const { numUpdatedRows } = await tx
    .updateTable('jobs')
    .set({ leased_until: until })
    .where('id', '=', job.id)
    .where('lease', '=', job.lease)
    .executeTakeFirstOrThrow();
  return numUpdatedRows > 0n;
}

/** False when the job was cancelled, or another process has taken it over. With no `until`, it is renewed. */
export function setLeaseEnd(db: Database, job: Job, until?: number): Promise<boolean> {
  return write(db, [], (tx) => moveLeaseEnd(tx, job, until ?? newLeaseEnd(db)));
}

/** Stores something for a job, unless it was cancelled or taken over meanwhile. The job's meeting is locked too. */
export function whileLeased(
  db: Database,
  job: Job,
  store: (tx: Transaction) => Promise<unknown>,
  moreLocks: Lock[] = [],
): Promise<void> {
  return write(db, [meetingLock(job.subject), ...moreLocks], async (tx) => {
    if (await moveLeaseEnd(tx, job, newLeaseEnd(db))) await store(tx);
  });
}

/** Only inside `whileLeased`, for a job that learns there whether it is done. */
export async function endJob(tx: Transaction, job: Job): Promise<void> {
  await tx.deleteFrom('jobs').where('id', '=', job.id).execute();
}

/** Ends the job and stores its outcome in one transaction, unless the lease was lost: an outcome is stored once. */
export function completeJob(
  db: Database,
  job: Job,
  store?: (tx: Transaction) => Promise<void>,
  moreLocks: Lock[] = [],
): Promise<void> {
  async function endAndStore(tx: Transaction): Promise<void> {
    await endJob(tx, job);
    await store?.(tx);
  }
  return whileLeased(db, job, endAndStore, moreLocks);
}
