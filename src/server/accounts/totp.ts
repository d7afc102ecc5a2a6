import { Secret, TOTP } from 'otpauth';
import type { TotpEnrolment } from '../../protocol/security.ts';
import type { Caller } from '../access/authenticate.ts';
import { ApiError } from '../http/errors.ts';
import type { SecretBox } from '../platform/secrets.ts';
import type { Transaction, UserRow } from '../platform/tables.ts';
import { write } from '../platform/transactions.ts';
import type { Services } from '../services.ts';

const ENROLMENT_MS = 15 * 60_000;

/** The 30-second step whose code this is. One step either way allows for a phone's clock. */
function stepOf(secret: string, typed: string): number | undefined {
  const token = typed.replace(/\s/g, '');
  if (!/^\d{6}$/.test(token)) return undefined;
  const totp = new TOTP({ secret });
  const timestamp = Date.now();
  const drift = totp.validate({ token, timestamp, window: 1 });
  return drift === null ? undefined : totp.counter({ timestamp }) + drift;
}

/** A code works once: taking it also spends every earlier step (A5). */
export async function spendTotpCode({ db, secrets }: Services, user: UserRow, code: string): Promise<boolean> {
  const step = user.totp_secret ? stepOf(await secrets.open(user.totp_secret), code) : undefined;
  if (step === undefined) return false;
  const { numUpdatedRows } = await write(db, [], (tx) =>
    tx
      .updateTable('users')
      .set({ totp_last_step: step })
      .where('id', '=', user.id)
      .where('totp_last_step', '<', step)
      .executeTakeFirstOrThrow(),
  );
  return numUpdatedRows > 0n;
}

/** The secret waits with the session that gave the password, so no other can finish the enrolment. */
export async function startEnrolment(
  { db, secrets, settings }: Services,
  { user, claims }: Caller,
): Promise<TotpEnrolment> {
  if (user.totp_secret) throw new ApiError('conflict', 'Two-step sign-in is already on. Turn it off first.');
  const label = `${user.username}@${new URL(settings.origin).hostname}`;
  const totp = new TOTP({ issuer: 'Subrosa', label, secret: new Secret({ size: 20 }) });
  const pending = {
    jti: claims.jti,
    secret: await secrets.seal(totp.secret.base32),
    expires_at: Date.now() + ENROLMENT_MS,
  };
  await write(db, [], (tx) =>
    tx
      .insertInto('totp_enrolments')
      .values({ user_id: user.id, ...pending })
      .onConflict((conflict) => conflict.column('user_id').doUpdateSet(pending))
      .execute(),
  );
  return { secret: totp.secret.base32, uri: totp.toString() };
}

export async function confirmEnrolment(
  tx: Transaction,
  secrets: SecretBox,
  { user, claims }: Caller,
  code: string,
): Promise<void> {
  const pending = await tx
    .deleteFrom('totp_enrolments')
    .where('user_id', '=', user.id)
    .where('jti', '=', claims.jti)
    .where('expires_at', '>', Date.now())
    .returning('secret')
    .executeTakeFirstOrThrow(() => new ApiError('conflict', 'This set-up has expired. Start it again.'));
  const step = stepOf(await secrets.open(pending.secret), code);
  if (step === undefined)
    throw new ApiError('wrong_code', "That code is wrong. Check your phone's clock, and try again.");
  await tx
    .updateTable('users')
    .set({ totp_secret: pending.secret, totp_last_step: step })
    .where('id', '=', user.id)
    .execute();
}

export async function removeTotp(tx: Transaction, userId: string): Promise<void> {
  await tx.updateTable('users').set({ totp_secret: null }).where('id', '=', userId).execute();
  await tx.deleteFrom('recovery_codes').where('user_id', '=', userId).execute();
}
