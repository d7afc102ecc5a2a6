import { useEffect } from 'react';
import type { Person, Relearning } from '../../protocol/people.ts';
import { refreshResources } from '../api/resources.ts';

const REFRESH_MS = 3000;

/** A few words for a row of a list. */
export const RELEARNING_FACTS: Record<Relearning, string> = {
  under_way: 'learning the voice anew',
  audio_gone: 'audio gone, voice not learnt anew',
  failed: 'voice could not be learnt anew',
};

const VOICE_STATES: Record<Person['voice'] | Relearning, string> = {
  known: 'Later meetings suggest this name when they hear the voice.',
  none: 'This voice is not known. Name them in a new meeting to have it recognised.',
  other_model: 'This voice cannot be recognised while the voice model is missing. An admin can install it again.',
  under_way:
    'The voice model has changed, so this voice is being learnt anew from the meetings in which you named them. Meetings that you add meanwhile get their suggestions afterwards.',
  audio_gone:
    'The voice model has changed, and this voice cannot be learnt anew: the audio of the meetings in which you named them is gone. Name them in a newer meeting to have it recognised again.',
  failed:
    'The voice model has changed, and learning this voice anew failed. Transcribe one of these meetings again, or name them in a newer one.',
};

export function describeVoice({ voice, relearning }: Person): string {
  return VOICE_STATES[relearning ?? voice];
}

/** Keeps the screen up to date while any of these people or meetings is being learnt anew. */
export function useRelearningProgress(rows: Pick<Person, 'relearning'>[] = []): void {
  const isUnderWay = rows.some(({ relearning }) => relearning === 'under_way');
  useEffect(() => {
    if (!isUnderWay) return;
    const timer = setInterval(() => document.hidden || refreshResources(), REFRESH_MS);
    return () => clearInterval(timer);
  }, [isUnderWay]);
}
