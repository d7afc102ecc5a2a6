import { OTHER_LANGUAGE_WARNING } from '../protocol/model-names.ts';
import type { SpeechResult } from '../speech/index.ts';

const REMEDY = 'Run "subrosa models install whisper-small" for a model that knows about 100 languages.';

export function warningsOn({ warning, isOtherLanguage }: SpeechResult): string[] {
  return [...(warning ? [warning] : []), ...(isOtherLanguage ? [`${OTHER_LANGUAGE_WARNING} ${REMEDY}`] : [])];
}

/** What `transcribe` says on stderr beside a transcript, a line each. */
export function remarksOn(result: SpeechResult): string[] {
  const { transcript, isCountDoubtful } = result;
  const remarks = warningsOn(result).map((warning) => `Warning: ${warning}`);
  const count = new Set(transcript.segments.map(({ speaker_id }) => speaker_id)).size;
  if (count === 0) remarks.push('No speech found.');
  else if (isCountDoubtful) {
    remarks.push(`The count of speakers (${count}) is doubtful. If you know how many people spoke, give --speakers N.`);
  }
  return remarks;
}
