import type { SignIn, User } from '../../protocol/accounts.ts';
import { isAdmin } from '../../protocol/roles.ts';
import { createStore, useStore } from '../lib/store.ts';
import { hasCode } from './errors.ts';
import { call } from './http.ts';
import type { Call, InputOf, JsonRoute, ResultOf } from './routes.ts';

type SessionState =
  | { state: 'signed-out' }
  /** The page is about to load afresh. */
  | { state: 'leaving' }
  /** An admin's password has to be replaced: `password-first` on arrival, `password-due` in the middle of a task. */
  | { state: 'active' | 'expired' | 'password-first' | 'password-due'; user: User };

/** Held, across tabs, while the cookie is being replaced or checked. */
const COOKIE_LOCK = 'session-cookie';
const MAX_NEEDLESS_REFUSALS = 2;

export const session = createStore<SessionState>({ state: 'signed-out' });

export function useIsAdmin(): boolean {
  const current = useStore(session);
  return 'user' in current && isAdmin(current.user);
}

/** A fresh page load is the one sure way to drop every cached meeting, upload and waiting request. */
function dropAllState(): void {
  session.set({ state: 'leaving' });
  location.assign('/');
}

function sessionFor(user: User, before: SessionState): SessionState {
  if (!user.must_change_password) return { state: 'active', user };
  const isArriving = before.state === 'signed-out' || before.state === 'password-first';
  return { state: isArriving ? 'password-first' : 'password-due', user };
}

/** Takes on whoever the cookie belongs to now, which another tab may have changed. */
export async function adoptCookie(): Promise<void> {
  const user = await call('GET /users/me');
  const known = session.get();
  if (known.state === 'leaving') return;
  const next = sessionFor(user, known);
  if (known.state !== 'signed-out' && known.user.id !== user.id) dropAllState();
  else if (JSON.stringify(next) !== JSON.stringify(known)) session.set(next);
}

/** A refusal may be of a cookie that has since been replaced, so only a fresh call can say that the session is over. */
export async function recheckCookie(): Promise<void> {
  await navigator.locks.request(COOKIE_LOCK, async () => {
    const known = session.get();
    if (!('user' in known) || known.state === 'expired') return;
    try {
      await adoptCookie();
    } catch (error) {
      ignoreSignedOut(error);
      if (known !== session.get()) return;
      session.set(known.state === 'password-first' ? { state: 'signed-out' } : { ...known, state: 'expired' });
    }
  });
}

/** For a call that ends the current cookie and answers with a fresh one. */
export async function callForFreshCookie<R extends JsonRoute, Input extends InputOf<R>>(
  ...args: Call<R, Input>
): Promise<ResultOf<R>> {
  return await navigator.locks.request(COOKIE_LOCK, () => call(...args));
}

export async function signIn(credentials: SignIn): Promise<void> {
  await call('POST /login/session', { body: credentials });
  await adoptCookie();
}

export async function endSession(): Promise<void> {
  await call('POST /login/logout').catch(ignoreSignedOut);
}

export async function signOut(): Promise<void> {
  await endSession();
  dropAllState();
}

export function ignoreSignedOut(error: unknown): void {
  if (!hasCode(error, 'unauthenticated')) throw error;
}

function whenActive(): Promise<void> {
  return new Promise((resolve) => {
    const unsubscribe = session.subscribe(check);
    function check(): void {
      if (session.get().state !== 'active') return;
      unsubscribe();
      resolve();
    }
    check();
  });
}

/** Runs `send`. If the session has expired, or needs a new password, waits for the user and runs it again. */
export async function withSession<T>(send: () => Promise<T>): Promise<T> {
  let needlessRefusals = 0;
  for (;;) {
    await whenActive();
    try {
      return await send();
    } catch (error) {
      // The user's role may have changed, and with it what the screens should offer.
      if (hasCode(error, 'forbidden')) await recheckCookie();
      if (!hasCode(error, 'password_change_required')) ignoreSignedOut(error);
      await recheckCookie();
      if (session.get().state === 'active' && ++needlessRefusals > MAX_NEEDLESS_REFUSALS) throw error;
    }
  }
}

export function request<R extends JsonRoute, Input extends InputOf<R>>(...args: Call<R, Input>): Promise<ResultOf<R>> {
  return withSession(() => call(...args));
}

/** For what the browser fetches by itself (audio, downloads, events), where a 401 cannot be seen. */
export async function ensureSession(): Promise<void> {
  await withSession(adoptCookie);
}
