import { Secret } from 'otpauth';
import { digestOf } from '../access/digest.ts';
import { type Actor, audit } from '../platform/audit-trail.ts';
import type { Database, Transaction } from '../platform/tables.ts';
import { write } from '../platform/transactions.ts';

const CODE_COUNT = 10;

/** 120 bits, as four groups of six letters and digits. */
function newCode(): string {
  return new Secret({ size: 15 }).base32.replace(/(.{6})(?!$)/g, '$1-');
}

function storedForm(typed: string): string {
  return digestOf(typed.replace(/[\s-]/g, '').toUpperCase());
}

export async function replaceRecoveryCodes(tx: Transaction, user_id: string): Promise<string[]> {
  const codes = Array.from({ length: CODE_COUNT }, newCode);
  await tx.deleteFrom('recovery_codes').where('user_id', '=', user_id).execute();
  await tx
    .insertInto('recovery_codes')
    .values(codes.map((code) => ({ user_id, digest: storedForm(code) })))
    .execute();
  return codes;
}

export async function countRecoveryCodes(db: Database, userId: string): Promise<number> {
  return (await db.selectFrom('recovery_codes').select('digest').where('user_id', '=', userId).execute()).length;
}

export function spendRecoveryCode(db: Database, actor: Actor, userId: string, code: string): Promise<boolean> {
  return write(db, [], async (tx) => {
    const used = await tx
      .deleteFrom('recovery_codes')
      .where('user_id', '=', userId)
      .where('digest', '=', storedForm(code))
      .returning('digest')
      .executeTakeFirst();
    if (used) await audit(tx, actor, 'recovery_code_used');
    return used !== undefined;
  });
}
