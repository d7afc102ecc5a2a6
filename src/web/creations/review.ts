import type { CreationList, Revoked } from '../../protocol/creations.ts';
import { call } from '../api/http.ts';
import { session } from '../api/session.ts';
import { createStore } from '../store.ts';

const PATIENCE_MS = 3000;

export interface Review {
  occasion: 'asked' | 'revoked' | 'leaving';
  path: string;
  /** What the reviewer makes meanwhile, such as a new reset, is no part of a revoked token's work. */
  madeUntil?: string;
  signOut?(): Promise<void>;
}

/** The open review. It is kept here because the row or the form that began it is gone by then. */
export const review = createStore<Review | null>(null);

/** `whose` is `me` or a user's id. */
function pathOf(whose: string, jti?: string): string {
  return `/users/${whose}/creations${jti ? `?jti=${encodeURIComponent(jti)}` : ''}`;
}

export function reviewCreations(whose: string): void {
  review.set({ occasion: 'asked', path: pathOf(whose) });
}

export function showWhatRemains({ made: [newest] }: Revoked, whose: string, jti?: string): void {
  if (newest) review.set({ occasion: 'revoked', path: pathOf(whose, jti), madeUntil: newest.made_at });
}

/** Afterwards nothing could be removed. Signing out matters more, so it goes ahead if the list cannot be had. */
export async function reviewBeforeSignOut(signOut: () => Promise<void>): Promise<void> {
  const path = pathOf('me', 'current');
  const list =
    session.get().state === 'active'
      ? await call<CreationList>(path, { signal: AbortSignal.timeout(PATIENCE_MS) }).catch(() => undefined)
      : undefined;
  if (list?.items.length) review.set({ occasion: 'leaving', path, signOut });
  else await signOut();
}
