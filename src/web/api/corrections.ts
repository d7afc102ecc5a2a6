import type { Term, TermInput } from '../../protocol/corrections.ts';
import { queryClient } from './query-client.ts';
import { refreshRecording } from './recordings.ts';
import { change } from './resources.ts';
import type { BodyOf } from './routes.ts';
import { request } from './session.ts';

// The protocol's own types allow any number of parties, and the route only those that exist.
export type Correction = BodyOf<'POST /recordings/{id}/corrections'>;
export type Edit = Correction['edits'][number];

async function showLatest(id: string): Promise<void> {
  await refreshRecording(id);
  await queryClient.prefetchQuery({
    queryKey: ['transcript', id, queryClient.getQueryData<{ revision: number }>(['recording', id])?.revision],
    queryFn: () => request('GET /recordings/{id}/transcript', { params: { id } }),
  });
}

/** Gives what undoes the correction. Whether it is taken or refused, the page then shows the transcript as it is. */
export async function sendCorrection(id: string, correction: Correction): Promise<Correction> {
  const sent = request('POST /recordings/{id}/corrections', { params: { id }, body: correction });
  return (await sent.finally(() => showLatest(id))).undo;
}

export function saveTerm(term: TermInput, id?: string): Promise<Term> {
  return id ? change('PUT /glossary/{id}', { params: { id }, body: term }) : change('POST /glossary', { body: term });
}
