import { type UseQueryResult, useQuery } from '@tanstack/react-query';
import type { LiveNote, LiveNoteList } from '../../protocol/live-notes.ts';
import { queryClient } from './query-client.ts';
import { request } from './session.ts';

export function useLiveNotes(id: string, enabled: boolean): UseQueryResult<LiveNoteList> {
  return useQuery({
    queryKey: ['live-notes', id],
    queryFn: () => request('GET /recordings/{id}/live-notes', { params: { id } }),
    enabled,
  });
}

export function refreshNotes(recordingId: string): Promise<void> {
  return queryClient.invalidateQueries({ queryKey: ['live-notes', recordingId] });
}

/** Empty text deletes the note. */
export async function changeNote(recordingId: string, { id, at, text }: LiveNote): Promise<void> {
  const params = { id: recordingId, note_id: id };
  if (text) await request('PUT /recordings/{id}/live-notes/{note_id}', { params, body: { at, text } });
  else await request('DELETE /recordings/{id}/live-notes/{note_id}', { params });
  await refreshNotes(recordingId);
}
