// What a transaction touches. PostgreSQL makes it wait for these and no more; SQLite has one writer at a time anyway.
// All of a transaction's locks are taken at its start, in the order of their names, so that two cannot deadlock.

export interface Lock {
  name: string;
  /** Any number may share a lock, but none with a transaction that has it alone. */
  isShared?: boolean;
}

/** Every transaction shares this lock, so one that has it alone runs by itself. Its name sorts first. */
export const INSTALLATION: Lock = { name: '' };
export const EVERYTHING: Lock[] = [INSTALLATION];

/** Throttles, and the pruning of expired tokens, addresses, grants and invitations. */
export const SIGN_INS: Lock = { name: 'sign-ins' };
/** Who is an owner or an admin, and what they offer to others. */
export const ROLES: Lock = { name: 'roles' };
export const SETTINGS: Lock = { name: 'settings' };
/** Storing vectors shares it, so that none is stored after those of its model were erased. */
export const TEXT_MODEL: Lock = { name: 'text-model' };
export const START_UP: Lock = { name: 'start-up' };
export const QUESTIONS: Lock = { name: 'questions' };

/** A user's credentials and role. Each write that they ask for shares it, so a revocation waits for those under way. */
export function accountLock(userId: string): Lock {
  return { name: `account ${userId}` };
}

/** What revoking a user's tokens or pairings takes. */
export function revocationLocks(userId: string): Lock[] {
  return [accountLock(userId), ROLES, SIGN_INS];
}

export function glossaryLock(userId: string): Lock {
  return { name: `glossary ${userId}` };
}

/** A meeting's rows, shares and jobs. */
export function meetingLock(recordingId: string): Lock {
  return { name: `meeting ${recordingId}` };
}

/** A user's people, whom the speakers of all their meetings refer to. */
export function peopleLock(ownerId: string): Lock {
  return { name: `people ${ownerId}` };
}

/** A meeting, and the people whom its speakers may become or cease to be. */
export function transcriptLocks({ id, owner_id }: { id: string; owner_id: string }): Lock[] {
  return [meetingLock(id), peopleLock(owner_id)];
}

export function shared({ name }: Lock): Lock {
  return { name, isShared: true };
}

/** Each name once, in the order of taking. Where both kinds are asked for, it is taken alone. */
export function inLockOrder(locks: Lock[]): Lock[] {
  const names = [...new Set(locks.map(({ name }) => name))].sort();
  return names.map((name) => ({ name, isShared: locks.every((lock) => lock.name !== name || lock.isShared) }));
}
