import type { Chapter } from '../../protocol/note-lines.ts';
import { findChapters } from '../picking/chapters.ts';
import type { DraftNotes } from '../picking/lines.ts';
import { pickNotes } from '../picking/pick.ts';
import { passagesOf, type Spoken } from '../picking/sentences.ts';
import { transcriptOf } from '../transcripts/json-bytes.ts';

export interface PickedNotes extends DraftNotes {
  chapters: Chapter[];
}

export async function pickFromTranscript(json: Uint8Array, heldAt: number): Promise<PickedNotes> {
  const { segments } = transcriptOf(json);
  return { ...(await pickNotes(segments, heldAt)), chapters: await findChapters(segments) };
}

export function splitIntoPassages(json: Uint8Array): Spoken[] {
  return passagesOf(transcriptOf(json).segments);
}
