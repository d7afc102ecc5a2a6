import { transcriptOf } from '../transcripts/json-bytes.ts';
import { rankPassages } from './rank.ts';

export function rankInTranscript(
  json: Uint8Array,
  question: string,
  notedMoments: number[],
): ReturnType<typeof rankPassages> {
  return rankPassages(transcriptOf(json).segments, question, notedMoments);
}
