import type { Corrected, Correction, Term, TermInput } from '../../protocol/corrections.ts';
import { queryClient } from './query-client.ts';
import { recordingPath, refreshRecording } from './recordings.ts';
import { change } from './resources.ts';
import { request } from './session.ts';

async function showLatest(id: string): Promise<void> {
  await refreshRecording(id);
  await queryClient.prefetchQuery({
    queryKey: ['transcript', id, queryClient.getQueryData<{ revision: number }>(['recording', id])?.revision],
    queryFn: () => request(`${recordingPath(id)}/transcript`),
  });
}

/** Gives what undoes the correction. Whether it is taken or refused, the page then shows the transcript as it is. */
export async function sendCorrection(id: string, correction: Correction): Promise<Correction> {
  const sent = request<Corrected>(`${recordingPath(id)}/corrections`, { method: 'POST', json: correction });
  return (await sent.finally(() => showLatest(id))).undo;
}

export function saveTerm(term: TermInput, id?: string): Promise<Term> {
  return id ? change('PUT', `/glossary/${id}`, term) : change('POST', '/glossary', term);
}
