// Workers on PostgreSQL may each have a data folder, and so a voice model, of their own. They would then undo each
// other's work for ever. So each shows a mark of its model in a connection's name, which goes when the worker does.
import { createHash } from 'node:crypto';
import { sql } from 'kysely';
import type { Client } from 'pg';
import { activeVoiceModel } from '../models/active.ts';
import { isPostgres } from '../platform/database.ts';
import type { Database } from '../platform/tables.ts';
import type { Services } from '../services.ts';

const PREFIX = 'subrosa voices ';

export const MODELS_DIFFER =
  'A running worker of this installation uses another voice model, so no voices are learnt anew. ' +
  'Run the same `subrosa models use` on each machine.';

/** A connection's name has at most 63 characters. */
function markOf(voiceModel: string): string {
  return PREFIX + createHash('sha256').update(voiceModel).digest('hex').slice(0, 32);
}

/** From now until the process ends. */
export async function showVoiceModel({ settings, log }: Services): Promise<void> {
  if (!settings.databaseUrl) return;
  async function show(client: Client): Promise<void> {
    const voiceModel = await activeVoiceModel(settings.dataDir).catch(() => null);
    await client.query("select set_config('application_name', $1, false)", [markOf(voiceModel ?? '')]);
  }
  const { keepConnection } = await import('../platform/postgres/standing-connection.ts');
  await keepConnection(settings.databaseUrl, log, { begin: show, check: show });
}

/** With SQLite there is one data folder, so they always do. */
export async function allWorkersUse(db: Database, voiceModel: string): Promise<boolean> {
  if (!isPostgres(db)) return true;
  const { rows } = await sql`
    select pid from pg_stat_activity
    where datname = current_database() and state_change > now() - interval '15 s'
      and application_name like ${`${PREFIX}%`} and application_name <> ${markOf(voiceModel)}`.execute(db);
  return rows.length === 0;
}
