import {
  type InfiniteData,
  keepPreviousData,
  type UseInfiniteQueryResult,
  type UseQueryResult,
  useInfiniteQuery,
  useQuery,
} from '@tanstack/react-query';
import type {
  ActionFilter,
  ActionList,
  ChatStatus,
  LineChange,
  NewLine,
  Notes,
  TrackedLine,
} from '../../protocol/notes.ts';
import type { Recording } from '../../protocol/recordings.ts';
import type { CallOptions } from './http.ts';
import { queryClient } from './query-client.ts';
import { recordingPath } from './recordings.ts';
import { useResource } from './resources.ts';
import { request } from './session.ts';

const WHILE_WRITING_MS = 1000;
/** Brings in what others have changed. */
const AT_REST_MS = 15_000;

export function useChatStatus(): ChatStatus | undefined {
  return useResource<ChatStatus>('/chat').data;
}

export function useNotes({ id, status, revision, held_at, speakers }: Recording): UseQueryResult<Notes> {
  return useQuery({
    queryKey: ['notes', id, status, revision, held_at, speakers.map(({ name }) => name)],
    queryFn: () => request<Notes>(`${recordingPath(id)}/notes`),
    placeholderData: (earlier, query) => (query?.queryKey[1] === id ? earlier : undefined),
    refetchInterval: ({ state }) => (state.data?.status === 'writing' ? WHILE_WRITING_MS : AT_REST_MS),
  });
}

export function useActions(state: ActionFilter['state']): UseInfiniteQueryResult<InfiniteData<ActionList>> {
  return useInfiniteQuery({
    queryKey: ['actions', state],
    queryFn: ({ pageParam }) => request<ActionList>(`/actions?state=${state}&offset=${pageParam}`),
    initialPageParam: 0,
    getNextPageParam: ({ next_offset }) => next_offset,
    placeholderData: keepPreviousData,
    refetchInterval: AT_REST_MS,
  });
}

/** Refreshes after a refusal too, which often means that the screen was out of date. */
function send(id: string, path: string, options: CallOptions): Promise<Notes> {
  const refresh = (queryKey: string[]): Promise<void> => queryClient.invalidateQueries({ queryKey });
  return request<Notes>(`${recordingPath(id)}/notes${path}`, options).finally(() =>
    Promise.all([refresh(['notes', id]), refresh(['actions'])]),
  );
}

export function makeNotes(id: string, use_model: boolean): Promise<Notes> {
  return send(id, '', { method: 'POST', json: { use_model } });
}

export function addLine(id: string, json: NewLine): Promise<Notes> {
  return send(id, '/lines', { method: 'POST', json });
}

export function changeLine(id: string, lineId: string, json: LineChange): Promise<Notes> {
  return send(id, `/lines/${lineId}`, { method: 'PATCH', json });
}

export function removeLine(id: string, line: TrackedLine): Promise<Notes> {
  return send(id, `/lines/${line.id}?version=${line.version}`, { method: 'DELETE' });
}
