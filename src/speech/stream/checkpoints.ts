import { z } from 'zod';
import { wordSchema } from '../../protocol/transcripts.ts';
import { storedPhraseSchema, toStoredPhrase } from '../speakers/stored-phrases.ts';
import type { Utterance } from '../utterance.ts';

/** Raise this when the meaning of a checkpoint changes. */
const VERSION = 5;

/** The utterances that lie between two frames of a recording. */
export interface FinishedWork {
  start: number;
  end: number;
  utterances: Utterance[];
}

/** As it is stored. `pieces` and `foreignness` are older names, which checkpoints in databases still have. */
const checkpointSchema = z.object({
  version: z.literal(VERSION),
  models: z.string(),
  start: z.int(),
  end: z.int().nonnegative(),
  pieces: z.array(
    z.object({
      start: z.number(),
      end: z.number(),
      text: z.string(),
      words: z.array(wordSchema).optional(),
      language: z.string().optional(),
      foreignness: z.number().optional(),
      phrases: z.array(storedPhraseSchema).min(1),
      interjections: z
        .array(z.object({ start: z.number(), end: z.number(), speaksAt: z.number().nullable() }))
        .optional(),
    }),
  ),
});

export function writeCheckpoint({ start, end, utterances }: FinishedWork, models: string): Uint8Array {
  const pieces = utterances.map(({ nonEnglishLogOdds, phrases, ...utterance }) => ({
    ...utterance,
    foreignness: nonEnglishLogOdds,
    phrases: phrases.map(toStoredPhrase),
  }));
  const stored: z.input<typeof checkpointSchema> = { version: VERSION, models, start, end, pieces };
  return new TextEncoder().encode(JSON.stringify(stored));
}

function parse(checkpoint: Uint8Array): z.infer<typeof checkpointSchema> | undefined {
  try {
    return checkpointSchema.parse(JSON.parse(new TextDecoder().decode(checkpoint)));
  } catch {
    return undefined;
  }
}

/**
 * The unbroken work from the start of the recording. A checkpoint that is damaged, from another version or other
 * models, or does not follow on, is passed over, so a run that had to start over may add its own to the same list.
 */
export function readCheckpoints(checkpoints: Uint8Array[], models: string): FinishedWork {
  const work: FinishedWork = { start: 0, end: 0, utterances: [] };
  for (const checkpoint of checkpoints.map(parse)) {
    if (checkpoint?.models !== models || checkpoint.start !== work.end) continue;
    work.end = checkpoint.end;
    for (const { foreignness, ...utterance } of checkpoint.pieces) {
      work.utterances.push({ ...utterance, nonEnglishLogOdds: foreignness });
    }
  }
  return work;
}
