import type { DraftLine } from '../picking/lines.ts';
import { pickNotes } from '../picking/pick.ts';
import { passagesOf, type Spoken } from '../picking/sentences.ts';
import { transcriptOf } from '../transcripts/json-bytes.ts';

export async function pickFromTranscript(json: Uint8Array, heldAt: number): Promise<DraftLine[]> {
  return (await pickNotes(transcriptOf(json).segments, heldAt)).lines;
}

export function splitIntoPassages(json: Uint8Array): Spoken[] {
  return passagesOf(transcriptOf(json).segments);
}
