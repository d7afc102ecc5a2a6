import { queryOptions, type UseQueryResult, useQuery } from '@tanstack/react-query';
import type { Pairing } from '../../protocol/companion.ts';
import { ignoreNotFound } from '../api/errors.ts';
import { queryClient } from '../api/query-client.ts';
import { request } from '../api/session.ts';

// The event stream does not cover pairings.
const POLL_MS = 5000;
const POLL_WITH_NONE_MS = 60_000;

const pairingsQuery = queryOptions({
  queryKey: ['pairings'],
  queryFn: async () => (await request('GET /companion/pairings')).items,
  refetchInterval: ({ state }) => (state.data?.length ? POLL_MS : POLL_WITH_NONE_MS),
});

export function usePairings(): UseQueryResult<Pairing[]> {
  return useQuery(pairingsQuery);
}

function confirmedOnly(pairings: Pairing[]): Pairing[] {
  return pairings.filter(({ is_confirmed }) => is_confirmed);
}

/** The only ones whose port may be asked: whoever holds a grant can name any port (C2, C23). */
export function useConfirmedPairings(): UseQueryResult<Pairing[]> {
  return useQuery({ ...pairingsQuery, select: confirmedOnly });
}

export function refreshPairings(): Promise<void> {
  return queryClient.invalidateQueries({ queryKey: pairingsQuery.queryKey });
}

export async function revokePairing(id: string): Promise<void> {
  await request('DELETE /companion/pairings/{id}', { params: { id } }).catch(ignoreNotFound);
  await refreshPairings();
}

function storageKey(userId: string): string {
  return `companion-pairing ${userId}`;
}

/** The id of the user's pairing that last answered on this computer. */
export function rememberedPairing(userId: string): string | null {
  return localStorage.getItem(storageKey(userId));
}

export function rememberPairing(userId: string, pairingId: string): void {
  localStorage.setItem(storageKey(userId), pairingId);
}
