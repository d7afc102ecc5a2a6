import { type UseQueryResult, useQuery } from '@tanstack/react-query';
import type { CreationList, Revoked } from '../../protocol/creations.ts';
import { call } from '../api/http.ts';
import { RESOURCE_KEY } from '../api/resources.ts';
import { request, session } from '../api/session.ts';
import { createStore } from '../lib/store.ts';

const TIMEOUT_MS = 3000;

export interface Review {
  occasion: 'asked' | 'revoked' | 'leaving';
  /** `me`, or a user's id. */
  whose: string;
  /** Narrows the review to one sign-in or token. */
  jti?: string;
  /** What the reviewer makes meanwhile, such as a new reset, is no part of a revoked token's work. */
  madeUntil?: string;
  signOut?(): Promise<void>;
}

/** The open review. It is kept here because the row or the form that began it is gone by then. */
export const review = createStore<Review | null>(null);

export function useCreations({ whose, jti }: Review): UseQueryResult<CreationList> {
  const query = { jti };
  return useQuery({
    queryKey: [RESOURCE_KEY, 'creations', whose, jti],
    queryFn: () =>
      whose === 'me'
        ? request('GET /users/me/creations', { query })
        : request('GET /users/{id}/creations', { params: { id: whose }, query }),
    gcTime: 0,
  });
}

export function reviewCreations(whose: string): void {
  review.set({ occasion: 'asked', whose });
}

export function showWhatRemains({ made: [newest] }: Revoked, whose: string, jti?: string): void {
  if (newest) review.set({ occasion: 'revoked', whose, jti, madeUntil: newest.made_at });
}

/** Afterwards nothing could be removed. Signing out matters more, so it goes ahead if the list cannot be had. */
export async function reviewBeforeSignOut(signOut: () => Promise<void>): Promise<void> {
  const jti = 'current';
  const list =
    session.get().state === 'active'
      ? await call('GET /users/me/creations', { query: { jti }, signal: AbortSignal.timeout(TIMEOUT_MS) }).catch(
          () => undefined,
        )
      : undefined;
  if (list?.items.length) review.set({ occasion: 'leaving', whose: 'me', jti, signOut });
  else await signOut();
}
