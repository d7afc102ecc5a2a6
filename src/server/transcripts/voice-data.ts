import { z } from 'zod';
import { heardTrackSchema } from '../../protocol/recordings.ts';
import type { TextRange } from '../../protocol/words.ts';
import {
  type AttributedUtterance,
  type Phrase,
  type Span,
  storedPhraseSchema,
  toStoredPhrase,
  type Voice,
} from '../../speech/index.ts';
import { voiceSchema } from '../people/voiceprints.ts';

/** Up to database version 10, phrases were stored without times. They are spread over their utterance. */
function spreadOver({ start, end }: Span, voices: Voice[]): Phrase[] {
  const stretch = (end - start) / voices.reduce((sum, { seconds }) => sum + seconds, 0);
  let reached = start;
  return voices.map((voice) => {
    const from = reached;
    reached += voice.seconds * stretch;
    return { ...voice, start: from, end: reached };
  });
}

const placeSchema = z.object({
  track: heardTrackSchema.nullable(),
  start: z.number(),
  end: z.number(),
  /** Of its text. The text itself is not kept here, so that words which a user takes out are really gone. */
  length: z.int(),
});

const utteranceSchema = z.union([
  placeSchema.extend({ phrases: z.array(storedPhraseSchema) }),
  placeSchema
    .extend({ phrases: z.array(voiceSchema) })
    .transform((utterance) => ({ ...utterance, phrases: spreadOver(utterance, utterance.phrases) })),
]);

const utterancesSchema = z.array(utteranceSchema);

/** How a part of a segment sounded. */
export type StoredUtterance = z.infer<typeof utteranceSchema>;

export function withoutText({ track, start, end, text, phrases }: AttributedUtterance): StoredUtterance {
  return { track, start, end, length: text.length, phrases };
}

/** Where each utterance stands in its segment's text. A space parts two of them, except in Chinese and Japanese. */
export function locateUtterances(utterances: StoredUtterance[], text: string): TextRange[] {
  let to = 0;
  return utterances.map(({ length }, index) => {
    const from = index > 0 && text[to] === ' ' ? to + 1 : to;
    to = from + length;
    return { from, to };
  });
}

export function fitsText(utterances: StoredUtterance[], text: string): boolean {
  return utterances.length === 0 || locateUtterances(utterances, text).at(-1)?.to === text.length;
}

/** Null for none. */
export function writeUtterances(utterances: StoredUtterance[]): string | null {
  if (utterances.length === 0) return null;
  return JSON.stringify(
    utterances.map((utterance) => ({ ...utterance, phrases: utterance.phrases.map(toStoredPhrase) })),
  );
}

export function readUtterances(stored: string | null): StoredUtterance[] {
  return stored ? utterancesSchema.parse(JSON.parse(stored)) : [];
}
