// pg-boss hands each job to one worker. It has no heartbeat, and a live job lasts hours, so the lease stays in `jobs`.
import { CompiledQuery, sql } from 'kysely';
import PgBoss from 'pg-boss';
import { JOB_KINDS, type JobKind } from '../job-kinds.ts';
import { START_UP } from '../locks.ts';
import type { Database } from '../tables.ts';
import { write } from '../transactions.ts';

export interface Delivery {
  id: number;
  kind: string;
  leased_until: number;
}

const LOWEST_PRIORITY = -(2 ** 31);

/** Runs on the caller's connection, and so in the caller's transaction. */
function bossOn(db: Database): PgBoss {
  return new PgBoss({
    db: { executeSql: (text, values) => db.executeQuery(CompiledQuery.raw(text, values)) },
    supervise: false,
    schedule: false,
  });
}

export function installQueues(db: Database): Promise<void> {
  // pg-boss makes its own transactions. This one only holds the lock, which keeps simultaneous starts apart.
  return write(db, [START_UP], async () => {
    const boss = await bossOn(db).start();
    for (const name of JOB_KINDS) await boss.createQueue(name, { name, policy: 'short' });
    await boss.stop({ graceful: false });
  });
}

/** Sending the same one again while it waits does nothing. The oldest job is delivered first. */
export async function sendDelivery(db: Database, { id, kind, leased_until }: Delivery): Promise<void> {
  await bossOn(db).send(
    kind,
    { id },
    {
      singletonKey: `${id} ${leased_until}`,
      startAfter: new Date(leased_until),
      priority: Math.max(-id, LOWEST_PRIORITY),
    },
  );
}

/** Gives a job's id. That job may have been cancelled or taken since it was sent. */
export async function takeDelivery(db: Database, kind: JobKind): Promise<number | undefined> {
  const boss = bossOn(db);
  const [delivery] = await boss.fetch<{ id: number }>(kind);
  if (delivery) await boss.deleteJob(kind, delivery.id);
  return delivery?.data.id;
}

/** Sends the jobs that have neither a live lease nor a waiting delivery: after a crash, a fault or a restore. */
export async function sendStranded(db: Database): Promise<void> {
  const { rows } = await sql<Delivery>`
    with never_deleted as (delete from pgboss.job where state = 'active' and started_on < now() - interval '1 minute')
    select id, kind, leased_until from jobs
    where leased_until < ${Date.now()} and (id || ' ' || leased_until) not in (
      select singleton_key from pgboss.job where state = 'created'
    )`.execute(db);
  for (const job of rows) await sendDelivery(db, job);
}
