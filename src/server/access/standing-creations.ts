// What tokens made that still stands, however many steps lie between (T10).
import type { Selectable } from 'kysely';
import type { Role } from '../../protocol/accounts.ts';
import type { Creation } from '../../protocol/creations.ts';
import { isAbove, mayManageRole } from '../../protocol/roles.ts';
import { type Actor, audit } from '../platform/audit-trail.ts';
import { inBatches } from '../platform/database.ts';
import type { Database, Flag, Tables, Transaction, UserRow } from '../platform/tables.ts';
import { isInForce } from './pairings.ts';

/** One of a user's tokens, or with no `jti`, all that they have ever had. */
export interface TokensOf {
  userId: string;
  jti?: string;
}

/** A record, with its thing as that is now. The columns of a thing that has gone are null. */
interface Row extends Selectable<Tables['creations']> {
  maker_name: string;
  maker_role: Role;
  username: string | null;
  account_role: Role | null;
  is_active: Flag | null;
  invited_role: Role | null;
  token_name: string | null;
  computer_name: string | null;
}

const NAMED_IN_AN_EVENT = 20;

function rowsMadeBy(db: Database, userIds: string[]): Promise<Row[]> {
  const now = Date.now();
  return db
    .selectFrom('creations')
    .innerJoin('users as makers', 'makers.id', 'maker_id')
    .leftJoin('users as accounts', 'accounts.id', 'subject_id')
    .leftJoin('invitations', (join) =>
      join.onRef('invitations.id', '=', 'subject_id').on('invitations.expires_at', '>', now),
    )
    .leftJoin('issued_tokens as tokens', (join) =>
      join.onRef('tokens.jti', '=', 'subject_id').on('tokens.expires_at', '>', now),
    )
    .leftJoin('pairings', (join) => join.onRef('pairings.id', '=', 'subject_id').on(isInForce()))
    .selectAll('creations')
    .select(['makers.username as maker_name', 'makers.role as maker_role'])
    .select(['accounts.username', 'accounts.role as account_role', 'accounts.is_active'])
    .select(['invitations.role as invited_role', 'tokens.name as token_name', 'pairings.name as computer_name'])
    .where('maker_id', 'in', userIds)
    .execute();
}

/** The name and the role of a thing that still stands. */
function standingOf(row: Row): Pick<Creation, 'name' | 'role'> | undefined {
  const { kind, username, account_role, previous_role, invited_role } = row;
  if (kind === 'invitation') return invited_role ? { name: null, role: invited_role } : undefined;
  if (kind === 'token' || kind === 'pairing') {
    const name = row.token_name ?? row.computer_name;
    return name === null ? undefined : { name, role: row.maker_role };
  }
  if (!account_role || !row.is_active || row.superseded_at !== null) return undefined;
  return previous_role && !isAbove(account_role, previous_role) ? undefined : { name: username, role: account_role };
}

/** Whoever got into an account may have made all that its user made from then on. */
function leadsTo(cause: Row, row: Row): boolean {
  if (cause.kind === 'token') return row.maker_jti === cause.subject_id;
  return row.made_at >= cause.made_at && row.made_at <= (cause.superseded_at ?? Number.POSITIVE_INFINITY);
}

/** The user as whom a thing lets its holder make more. */
function userOpenedBy(row: Row): string | undefined {
  if (row.kind === 'token') return row.maker_id;
  return row.username === null ? undefined : row.subject_id;
}

/** A chain also runs through what has since been removed. */
async function followChains(db: Database, { userId, jti }: TokensOf): Promise<{ row: Row; isDirect: boolean }[]> {
  const own = await rowsMadeBy(db, [userId]);
  const direct = new Set(own.filter(({ maker_jti }) => jti === undefined || maker_jti === jti));
  const byMaker = new Map([[userId, own]]);
  const found = new Set(direct);
  for (let causes = [...direct]; causes.length > 0; ) {
    const unread = [...new Set(causes.flatMap((cause) => userOpenedBy(cause) ?? []))].filter((id) => !byMaker.has(id));
    for (const id of unread) byMaker.set(id, []);
    for (const batch of inBatches(unread)) {
      for (const row of await rowsMadeBy(db, batch)) byMaker.get(row.maker_id)?.push(row);
    }
    const effects = causes.flatMap(
      (cause) => byMaker.get(userOpenedBy(cause) ?? '')?.filter((row) => !found.has(row) && leadsTo(cause, row)) ?? [],
    );
    causes = [...new Set(effects)];
    for (const row of causes) found.add(row);
  }
  return [...found]
    .sort((a, b) => b.made_at - a.made_at || b.id - a.id)
    .map((row) => ({ row, isDirect: direct.has(row) }));
}

function present({ row, isDirect }: { row: Row; isDirect: boolean }): Creation[] {
  const standing = standingOf(row);
  if (!standing) return [];
  const { kind, subject_id: id, previous_role, address } = row;
  const made_by = { user_id: row.maker_id, username: row.maker_name, jti: row.maker_jti, address };
  return [
    {
      kind,
      id,
      ...standing,
      previous_role,
      made_at: new Date(row.made_at).toISOString(),
      made_by,
      is_direct: isDirect,
    },
  ];
}

/** Newest first. What others made is shown only to one who may manage them (A1). */
export async function findCreations(db: Database, viewer: UserRow, tokens: TokensOf): Promise<Creation[]> {
  const maySee = ({ maker_id, maker_role }: Row): boolean =>
    maker_id === viewer.id || (mayManageRole(viewer, maker_role) && !viewer.must_change_password);
  return (await followChains(db, tokens)).filter(({ row }) => maySee(row)).flatMap(present);
}

function inWords({ kind, id, name, role }: Creation): string {
  if (kind === 'token' || kind === 'pairing') return `${kind} ${id}`;
  return `${kind.replace('_', ' ')} ${name === null ? id : JSON.stringify(name)} (${role})`;
}

/** Call it once the tokens are revoked, in the same transaction. */
export async function auditCreations(tx: Transaction, actor: Actor, tokens: TokensOf): Promise<void> {
  const standing = (await followChains(tx, tokens)).flatMap(present);
  for (const batch of inBatches(standing, NAMED_IN_AN_EVENT)) {
    await audit(tx, actor, 'creations_remain', { targetId: tokens.userId, detail: batch.map(inWords).join(', ') });
  }
}
