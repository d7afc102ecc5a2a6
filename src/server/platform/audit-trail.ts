import type { AuditAction, AuditFilter, AuditPage } from '../../protocol/audit.ts';
import type { Database, Transaction } from './tables.ts';
import { write } from './transactions.ts';

const PAGE_SIZE = 100;

/** Who acts, and from where. */
export interface Actor {
  userId: string | null;
  address: string | null;
}

interface About {
  targetId?: string;
  detail?: string;
}

export const SHELL: Actor = { userId: null, address: null };

/**
 * Call it in the transaction of the change, so that neither exists without the other (L3).
 * Admins read the trail and may not read meetings, so `detail` names a meeting by its id only.
 */
export async function audit(
  tx: Transaction,
  actor: Actor,
  action: AuditAction,
  { targetId, detail }: About = {},
): Promise<void> {
  await tx
    .insertInto('audit_events')
    .values({ at: Date.now(), action, actor_id: actor.userId, address: actor.address, target_id: targetId, detail })
    .execute();
}

/** For an event that changes nothing else in the database. */
export function auditAlone(db: Database, actor: Actor, action: AuditAction, about?: About): Promise<void> {
  return write(db, [], (tx) => audit(tx, actor, action, about));
}

export async function readTrail(db: Database, filter: AuditFilter): Promise<AuditPage> {
  const { action, user_id, address, since, until, cursor } = filter;
  let query = db
    .selectFrom('audit_events as events')
    .leftJoin('users as actors', 'actors.id', 'actor_id')
    .leftJoin('users as targets', 'targets.id', 'target_id')
    .select([
      'events.id',
      'at',
      'action',
      'actors.username as actor',
      'targets.username as target',
      'address',
      'detail',
    ]);
  if (action) query = query.where('action', '=', action);
  if (user_id) query = query.where((row) => row('actor_id', '=', user_id).or('target_id', '=', user_id));
  if (address) query = query.where('address', '=', address);
  if (since) query = query.where('at', '>=', Date.parse(since));
  if (until) query = query.where('at', '<=', Date.parse(until));
  if (cursor) query = query.where('events.id', '<', cursor);
  const rows = await query
    .orderBy('events.id', 'desc')
    .limit(PAGE_SIZE + 1)
    .execute();

  const items = rows.slice(0, PAGE_SIZE).map((row) => ({ ...row, at: new Date(row.at).toISOString() }));
  return { items, next_cursor: rows.length > PAGE_SIZE ? (items.at(-1)?.id ?? null) : null };
}
