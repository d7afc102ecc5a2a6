import {
  type InfiniteData,
  keepPreviousData,
  type UseInfiniteQueryResult,
  type UseQueryResult,
  useInfiniteQuery,
  useQuery,
} from '@tanstack/react-query';
import { hasTranscript } from '../../protocol/has-transcript.ts';
import type {
  CreateRecording,
  Recording,
  RecordingFilter,
  RecordingList,
  UpdateRecording,
} from '../../protocol/recordings.ts';
import type { Transcript } from '../../protocol/transcripts.ts';
import { hasCode, ignoreNotFound } from './errors.ts';
import { queryClient } from './query-client.ts';
import type { Call, InputOf, RouteGiving } from './routes.ts';
import { request } from './session.ts';

const PAGE_SIZE = 50;
const MAX_PAGE_SIZE = 500;
// A slow poll stands behind the event stream, which some proxies hold back.
const POLL_MS = 5000;
const AWAIT_MS = 1000;

export function isLive({ status, source }: Recording): boolean {
  return status === 'recording' && source === 'live';
}

function isChanging(recording: Recording): boolean {
  const { status, has_audio, audio_type, file_size, is_text_only } = recording;
  if (status === 'recording') return file_size === null;
  return (
    status === 'queued' ||
    status === 'processing' ||
    recording.is_improving ||
    recording.added_audio === 'packing' ||
    (status === 'ready' && !is_text_only && (!has_audio || audio_type === 'audio/wav'))
  );
}

export function itemsOf(list: InfiniteData<RecordingList> | undefined): Recording[] {
  return list?.pages.flatMap((page) => page.items) ?? [];
}

export interface ListFilter {
  scope: RecordingFilter['scope'];
  /** Empty for any. */
  tag: string;
  order: RecordingFilter['order'];
}

const LISTS = { queryKey: ['recordings'] };
type List = InfiniteData<RecordingList>;

function fetchPage({ scope, tag, order }: ListFilter, cursor: string, limit = PAGE_SIZE): Promise<RecordingList> {
  return request('GET /recordings', {
    query: { limit, scope, order, tag: tag || undefined, cursor: cursor || undefined },
  });
}

export function useRecordingList(filter: ListFilter): UseInfiniteQueryResult<List> {
  return useInfiniteQuery({
    queryKey: ['recordings', filter.scope, filter.tag, filter.order],
    queryFn: ({ pageParam }) => fetchPage(filter, pageParam),
    initialPageParam: '',
    getNextPageParam: (page: RecordingList) => page.next_cursor,
    refetchInterval: ({ state }) => itemsOf(state.data).some(isChanging) && POLL_MS,
  });
}

/** The user's own meetings that were added last, and the one with this id. */
export async function latestRecordings(alsoId?: string): Promise<Recording[]> {
  const { items } = await fetchPage({ scope: 'own', tag: '', order: 'added' }, '', MAX_PAGE_SIZE);
  const other = queryClient.getQueryData<Recording>(['recording', alsoId]);
  return other?.role === 'owner' && !items.some(({ id }) => id === alsoId) ? [...items, other] : items;
}

function shownRecordings(): Recording[] {
  return queryClient.getQueriesData<List>(LISTS).flatMap(([, list]) => itemsOf(list));
}

/** `isAwaited`: the meeting has begun elsewhere, and may not have reached the server yet. */
export function useRecording(id: string, { isAwaited = false } = {}): UseQueryResult<Recording> {
  return useQuery({
    queryKey: ['recording', id],
    queryFn: () => request('GET /recordings/{id}', { params: { id } }),
    refetchInterval: ({ state: { data } }) => (data ? isChanging(data) && POLL_MS : isAwaited && AWAIT_MS),
  });
}

export function useTranscript(recording: Recording): UseQueryResult<Transcript> {
  const { id, status, source, revision } = recording;
  return useQuery({
    queryKey: ['transcript', id, status === 'ready' ? revision : 'partial'],
    queryFn: () => request('GET /recordings/{id}/transcript', { params: { id } }),
    enabled: status === 'ready' || hasTranscript(recording) || source === 'live',
    placeholderData: keepPreviousData,
    refetchInterval: isLive(recording) && POLL_MS,
  });
}

export function refreshPartialTranscript(id: string): Promise<void> {
  return queryClient.invalidateQueries({ queryKey: ['transcript', id, 'partial'] });
}

function editLists(edit: (items: Recording[]) => Recording[]): void {
  queryClient.setQueriesData<List>(
    LISTS,
    (list) => list && { ...list, pages: list.pages.map((page) => ({ ...page, items: edit(page.items) })) },
  );
}

function reloadLists(): Promise<void> {
  return queryClient.invalidateQueries({ ...LISTS, refetchType: 'all' });
}

/** What decides which lists a recording is in, and where. */
function placeOf({ held_at, binned_at, tags }: Recording): string {
  return JSON.stringify([held_at, binned_at, tags]);
}

export function rememberRecording(recording: Recording): void {
  const listed = shownRecordings().find(({ id }) => id === recording.id);
  // Progress comes every second, also for a meeting that lies beyond the pages which are loaded.
  const seen = queryClient.getQueryData<Recording>(['recording', recording.id]);
  const before = listed ?? (seen?.status === 'processing' && recording.status === 'processing' ? seen : undefined);
  queryClient.setQueryData(['recording', recording.id], recording);
  editLists((items) => items.map((item) => (item.id === recording.id ? recording : item)));
  if (!before || placeOf(before) !== placeOf(recording)) void reloadLists();
}

/** For a recording that was deleted, moved to the bin, or is no longer shared. */
function forget(id: string): void {
  editLists((items) => items.filter((item) => item.id !== id || item.binned_at));
  void queryClient.invalidateQueries({ queryKey: ['recordings', 'bin'] });
  void queryClient.invalidateQueries({ queryKey: ['recording', id] });
}

/** Makes a call that answers with a recording, and shows that on every screen. */
export async function syncRecording<R extends RouteGiving<Recording>, Input extends InputOf<R>>(
  ...args: Call<R, Input>
): Promise<Recording> {
  const recording = await request(...args);
  rememberRecording(recording);
  return recording;
}

/** Best effort: after a failure, the next event, poll or reconnection catches up. */
export async function refreshRecording(id: string): Promise<void> {
  try {
    await syncRecording('GET /recordings/{id}', { params: { id } });
  } catch (error) {
    if (hasCode(error, 'not_found')) forget(id);
  }
}

export async function deleteRecording(id: string): Promise<void> {
  await request('DELETE /recordings/{id}', { params: { id } }).catch(ignoreNotFound);
  forget(id);
}

export async function binRecording(id: string): Promise<void> {
  await request('POST /recordings/{id}/bin', { params: { id } });
  forget(id);
}

export async function leaveRecording(id: string): Promise<void> {
  await request('DELETE /users/me/shares/{id}', { params: { id } }).catch(ignoreNotFound);
  forget(id);
}

export async function restoreRecording(id: string): Promise<void> {
  await syncRecording('POST /recordings/{id}/restore', { params: { id } });
}

export async function emptyBin(): Promise<void> {
  await request('DELETE /bin').finally(reloadLists);
}

export async function retryRecording(id: string): Promise<void> {
  await request('POST /recordings/{id}/retry', { params: { id } });
  await refreshRecording(id);
}

export async function dropAddedAudio(id: string): Promise<void> {
  await syncRecording('DELETE /recordings/{id}/added-audio', { params: { id } });
}

/** Finishes a live meeting with what the server has. Audio that another device still holds is taken in later. */
export async function finishWithGaps(id: string): Promise<void> {
  await request('POST /recordings/{id}/finish', { params: { id }, body: { lengths: {}, allow_gaps: true } });
  await refreshRecording(id);
}

export function changeRecording(id: string, changes: UpdateRecording): Promise<Recording> {
  return syncRecording('PATCH /recordings/{id}', { params: { id }, body: changes });
}

export function renameSpeaker(
  id: string,
  speakerId: number,
  name: string | null,
  previous: string,
): Promise<Recording> {
  return syncRecording('PATCH /recordings/{id}/speakers/{speaker_id}', {
    params: { id, speaker_id: speakerId },
    body: { name, previous },
  });
}

/** With null, the speakers are counted. `reprocess` also recognises the words again. */
export function redoRecording(id: string, how: 'regroup' | 'reprocess', speakers?: number | null): Promise<Recording> {
  return syncRecording(`POST /recordings/{id}/${how}`, { params: { id }, body: { speakers } });
}

/** With null, the language is left to the user's setting, or else the server's. */
export function transcribeAgain(id: string, language: string | null): Promise<Recording> {
  return syncRecording('POST /recordings/{id}/reprocess', { params: { id }, body: { language } });
}

export async function createRecording(body: CreateRecording): Promise<void> {
  const receipt = await request('POST /recordings', { body });
  // Only a Companion gets less than the whole recording.
  if ('title' in receipt) rememberRecording(receipt);
}

export function addSampleMeeting(): Promise<Recording> {
  return syncRecording('POST /recordings/sample');
}
