import { transcriptOf } from '../transcripts/json-bytes.ts';
import type { DraftLine } from './lines.ts';
import { pickNotes } from './pick.ts';
import { passagesOf, type Spoken } from './sentences.ts';

export function pickFromTranscript(json: Uint8Array, heldAt: number): Promise<DraftLine[]> {
  return pickNotes(transcriptOf(json).segments, heldAt);
}

export function splitIntoPassages(json: Uint8Array): Spoken[] {
  return passagesOf(transcriptOf(json).segments);
}
