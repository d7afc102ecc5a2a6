import { createHash, timingSafeEqual } from 'node:crypto';
import type { FastifyRequest } from 'fastify';
import type { Credentials } from '../../protocol/accounts.ts';
import { actorOf } from '../access/actor.ts';
import { throttled } from '../access/throttle.ts';
import { networkOf } from '../http/address.ts';
import { ApiError } from '../http/errors.ts';
import { audit } from '../platform/audit-trail.ts';
import { ROLES, SIGN_INS } from '../platform/locks.ts';
import { isLoopback, type Settings } from '../platform/settings.ts';
import type { Database, UserRow } from '../platform/tables.ts';
import { write } from '../platform/transactions.ts';
import type { Services } from '../services.ts';
import { hashNewPassword } from './passwords.ts';
import { rememberAddress } from './sign-in-counters.ts';
import { insertUser } from './users.ts';

const README_EXAMPLE_SECRET = 'choose-a-setup-secret';

/** One answer for a wrong secret and for a server that has its owner (B6). */
function setupRefused(): ApiError {
  return new ApiError('setup_refused', 'The first-run password is wrong, or this server is already set up.');
}

export async function isInitialised(db: Database): Promise<boolean> {
  return (await db.selectFrom('installation').select('id').executeTakeFirst()) !== undefined;
}

/** Everyone knows the README's example, so it will do only where nobody else can connect (B6). */
export async function refuseExampleSecret(db: Database, { firstRunPassword, host, origin }: Settings): Promise<void> {
  const isPrivate = isLoopback(host) && isLoopback(new URL(origin).hostname);
  if (firstRunPassword !== README_EXAMPLE_SECRET || isPrivate || (await isInitialised(db))) return;
  throw new Error(
    "FIRST_RUN_PASSWORD is the README's example, and other machines can reach this server. Choose your own.",
  );
}

function carriesSecret(authorization: string, secret: string): boolean {
  // Node reads a header as Latin-1, so this gives back the bytes that were sent.
  const offered = Buffer.from(/^bootstrap +(.*)$/is.exec(authorization)?.[1] ?? '', 'latin1');
  const digest = (bytes: Buffer): Buffer => createHash('sha256').update(bytes).digest();
  return timingSafeEqual(digest(offered), digest(Buffer.from(secret)));
}

export async function checkBootstrapSecret({ db, settings }: Services, request: FastifyRequest): Promise<void> {
  if (await isInitialised(db)) throw setupRefused();
  const secret = settings.firstRunPassword;
  if (!secret) {
    throw new ApiError('setup_unavailable', 'Setup is off. Restart the server with FIRST_RUN_PASSWORD set.');
  }
  const counters = [
    { key: `setup ${networkOf(request)}`, allowance: 10 },
    { key: 'setup', allowance: 100 },
  ];
  await throttled(
    db,
    counters,
    async () => carriesSecret(request.headers.authorization ?? '', secret) || setupRefused(),
  );
}

export async function createFirstOwner(
  { db, settings }: Services,
  request: FastifyRequest,
  { username, password }: Credentials,
): Promise<UserRow> {
  if (username === settings.firstRunPassword) {
    throw new ApiError('invalid_request', 'The username must not be the first-run password.');
  }
  const password_hash = await hashNewPassword(password);
  return write(db, [ROLES, SIGN_INS], async (tx) => {
    const isFirst = await tx
      .insertInto('installation')
      .values({ id: 1, initialised_at: Date.now() })
      .onConflict((conflict) => conflict.doNothing())
      .returning('id')
      .executeTakeFirst();
    if (!isFirst) throw setupRefused();
    const owner = await insertUser(tx, { username, password_hash, role: 'owner' });
    await rememberAddress(tx, username, networkOf(request));
    await audit(tx, actorOf(request, owner.id), 'setup');
    return owner;
  });
}
