// Which token made each way in (T10). The record outlasts the token, so expiring or signing out hides nothing.
import type { FastifyRequest } from 'fastify';
import type { Role } from '../../protocol/accounts.ts';
import type { CreationKind } from '../../protocol/creations.ts';
import { addressOf } from '../http/address.ts';
import type { Transaction } from '../platform/tables.ts';

export interface Maker {
  maker_id: string;
  maker_jti: string | null;
  address: string | null;
}

/** Where the things are kept that can go for good. An account never does. */
const HOMES: Partial<Record<CreationKind, { table: 'invitations' | 'issued_tokens' | 'pairings'; key: 'id' | 'jti' }>> =
  {
    invitation: { table: 'invitations', key: 'id' },
    token: { table: 'issued_tokens', key: 'jti' },
    pairing: { table: 'pairings', key: 'id' },
  };

export function makerOf(request: FastifyRequest): Maker {
  if (!request.caller) throw new Error('Only a request with a token can make something.');
  const { sub, jti } = request.caller.claims;
  return { maker_id: sub, maker_jti: jti, address: addressOf(request) };
}

/** A token that made something stays on record, as a link in its chain. */
async function forgetWhatHasGone(tx: Transaction, makerId: string, kind: CreationKind): Promise<void> {
  const home = HOMES[kind];
  if (!home) return;
  const makers = tx
    .selectFrom('creations')
    .select('maker_jti')
    .where('maker_id', '=', makerId)
    .where('maker_jti', 'is not', null);
  await tx
    .deleteFrom('creations')
    .where('maker_id', '=', makerId)
    .where('kind', '=', kind)
    .where('subject_id', 'not in', tx.selectFrom(home.table).select(home.key).$castTo<{ id: string }>())
    .where('subject_id', 'not in', makers)
    .execute();
}

/** Call it in the transaction that makes the thing. */
export async function recordCreation(
  tx: Transaction,
  maker: Maker,
  kind: CreationKind,
  subject_id: string,
  previous_role?: Role,
): Promise<void> {
  await forgetWhatHasGone(tx, maker.maker_id, kind);
  await tx
    .insertInto('creations')
    .values({ ...maker, kind, subject_id, previous_role, made_at: Date.now() })
    .execute();
}

/** Whatever made the invitation has now made an account. */
export async function recordAcceptance(tx: Transaction, invitationId: string, userId: string): Promise<void> {
  await tx
    .updateTable('creations')
    .set({ kind: 'account', subject_id: userId })
    .where('kind', '=', 'invitation')
    .where('subject_id', '=', invitationId)
    .execute();
}

/** Only another reset ends one. A change of password does not, since whoever did the reset can make it. */
export async function supersedeResets(tx: Transaction, userId: string): Promise<void> {
  await tx
    .updateTable('creations')
    .set({ superseded_at: Date.now() })
    .where('kind', '=', 'password_reset')
    .where('subject_id', '=', userId)
    .where('superseded_at', 'is', null)
    .execute();
}

/** A fresh cookie answers for the one that it replaces, or a stolen one could shed its past. */
export async function passOnCreations(tx: Transaction, userId: string, oldJti: string, newJti: string): Promise<void> {
  await tx
    .updateTable('creations')
    .set({ maker_jti: newJti })
    .where('maker_id', '=', userId)
    .where('maker_jti', '=', oldJti)
    .execute();
}
