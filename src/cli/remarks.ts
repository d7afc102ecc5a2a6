import type { SpeechResult } from '../speech/types.ts';

/** What `transcribe` says on stderr beside a transcript, a line each. */
export function remarksOn({ transcript, warning, isCountDoubtful }: SpeechResult): string[] {
  const remarks = warning ? [`Warning: ${warning}`] : [];
  const count = new Set(transcript.segments.map(({ speaker_id }) => speaker_id)).size;
  if (count === 0) remarks.push('No speech found.');
  else if (isCountDoubtful) {
    remarks.push(`The count of speakers (${count}) is doubtful. If you know how many people spoke, give --speakers N.`);
  }
  return remarks;
}
