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
  NoteStyle,
  Notes,
  TrackedLine,
  Verdict,
} from '../../protocol/notes.ts';
import type { Recording } from '../../protocol/recordings.ts';
import { queryClient } from './query-client.ts';
import { useResource } from './resources.ts';
import { request } from './session.ts';

const WHILE_WRITING_MS = 1000;
/** Brings in what others have changed. */
const AT_REST_MS = 15_000;

export function useChatStatus(): ChatStatus | undefined {
  return useResource('GET /chat').data;
}

export function useNotes({ id, status, revision, held_at, speakers }: Recording): UseQueryResult<Notes> {
  return useQuery({
    queryKey: ['notes', id, status, revision, held_at, speakers.map(({ name }) => name)],
    queryFn: () => request('GET /recordings/{id}/notes', { params: { id } }),
    placeholderData: (earlier, query) => (query?.queryKey[1] === id ? earlier : undefined),
    refetchInterval: ({ state }) => (state.data?.status === 'writing' ? WHILE_WRITING_MS : AT_REST_MS),
  });
}

export function useActions(state: ActionFilter['state']): UseInfiniteQueryResult<InfiniteData<ActionList>> {
  return useInfiniteQuery({
    queryKey: ['actions', state],
    queryFn: ({ pageParam }) => request('GET /actions', { query: { state, offset: pageParam } }),
    initialPageParam: 0,
    getNextPageParam: ({ next_offset }) => next_offset,
    placeholderData: keepPreviousData,
    refetchInterval: AT_REST_MS,
  });
}

/** Refreshes after a refusal too, which often means that the screen was out of date. */
function refreshAfter(id: string, sent: Promise<Notes>): Promise<Notes> {
  const refresh = (queryKey: string[]): Promise<void> => queryClient.invalidateQueries({ queryKey });
  return sent.finally(() => Promise.all([refresh(['notes', id]), refresh(['actions'])]));
}

export function makeNotes(id: string, use_model: boolean, style: Partial<NoteStyle>): Promise<Notes> {
  return refreshAfter(id, request('POST /recordings/{id}/notes', { params: { id }, body: { use_model, ...style } }));
}

export function addLine(id: string, body: NewLine): Promise<Notes> {
  return refreshAfter(id, request('POST /recordings/{id}/notes/lines', { params: { id }, body }));
}

export function changeLine(id: string, lineId: string, body: LineChange): Promise<Notes> {
  const params = { id, line_id: lineId };
  return refreshAfter(id, request('PATCH /recordings/{id}/notes/lines/{line_id}', { params, body }));
}

export function removeLine(id: string, line: TrackedLine): Promise<Notes> {
  const input = { params: { id, line_id: line.id }, query: { version: line.version } };
  return refreshAfter(id, request('DELETE /recordings/{id}/notes/lines/{line_id}', input));
}

export function judgeSuggestion(id: string, lineId: string, state: Verdict['state']): Promise<Notes> {
  const input = { params: { id, line_id: lineId }, body: { state } };
  return refreshAfter(id, request('PUT /recordings/{id}/notes/suggestions/{line_id}', input));
}
