import type { FastifyRequest } from 'fastify';
import type { SignIn } from '../../protocol/accounts.ts';
import { actorOf } from '../access/actor.ts';
import { callerOf } from '../access/caller.ts';
import { clearCounter, throttled } from '../access/throttle.ts';
import { networkOf } from '../http/address.ts';
import { ApiError } from '../http/errors.ts';
import { audit, auditAlone } from '../platform/audit-trail.ts';
import { SIGN_INS } from '../platform/locks.ts';
import type { Database, UserRow } from '../platform/tables.ts';
import { write } from '../platform/transactions.ts';
import type { Services } from '../services.ts';
import { passwordMatches } from './passwords.ts';
import { spendRecoveryCode } from './recovery-codes.ts';
import { accountCounter, addressCounter, passwordAgainCounter, rememberAddress } from './sign-in-counters.ts';
import { spendTotpCode } from './totp.ts';
import { findUserByName } from './users.ts';

async function judge(services: Services, request: FastifyRequest, signIn: SignIn): Promise<UserRow | ApiError> {
  const { db } = services;
  const user = await findUserByName(db, signIn.username);
  const failed = async (error: ApiError): Promise<ApiError> => {
    await auditAlone(db, actorOf(request), 'sign_in_failed', { targetId: user?.id, detail: error.message });
    return error;
  };

  if (!(await passwordMatches(user?.password_hash, signIn.password)) || !user?.is_active) {
    return failed(new ApiError('invalid_credentials', 'The username or password is wrong.'));
  }
  if (!user.totp_secret) return user;
  if (!signIn.totp) {
    await auditAlone(db, actorOf(request), 'code_requested', { targetId: user.id });
    // Thrown, not returned: being asked for the code is no wrong guess.
    throw new ApiError('totp_required', 'Enter the code from your authenticator, or a recovery code.');
  }
  const isRight =
    (await spendTotpCode(services, user, signIn.totp)) ||
    (await spendRecoveryCode(db, actorOf(request, user.id), user.id, signIn.totp));
  return isRight ? user : failed(new ApiError('invalid_totp', 'That code is wrong, or has been used already.'));
}

/** Every way of signing in goes through here, so each has the throttle and the second factor (A4, A5). */
export async function checkSignIn(services: Services, request: FastifyRequest, signIn: SignIn): Promise<UserRow> {
  const { db } = services;
  const network = networkOf(request);
  const account = await accountCounter(db, signIn.username, network);
  const user = await throttled(db, [addressCounter(network), account], () => judge(services, request, signIn));
  await write(db, [SIGN_INS], async (tx) => {
    await clearCounter(tx, account);
    await rememberAddress(tx, user.username, network);
    await audit(tx, actorOf(request, user.id), 'sign_in', {
      detail: request.routeOptions.url?.endsWith('/session') ? 'browser' : 'API token',
    });
  });
  return user;
}

/** Before a change that a stolen cookie or an unlocked screen must not be enough for. */
export async function checkPasswordAgain(db: Database, request: FastifyRequest, password: string): Promise<void> {
  const { user } = callerOf(request);
  const counter = passwordAgainCounter(user.username);
  const guess = async (): Promise<true | ApiError> =>
    (await passwordMatches(user.password_hash, password)) ||
    new ApiError('wrong_password', 'That is not your password.');
  await throttled(db, [counter], guess, 'signed-in');
  await write(db, [SIGN_INS], (tx) => clearCounter(tx, counter));
}
