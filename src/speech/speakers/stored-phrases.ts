// How phrases are written in checkpoints and beside a meeting's segments.
import { z } from 'zod';
import type { Phrase } from './voice.ts';

/** Each value of an embedding takes a signed byte, which changes a cosine by about a thousandth. */
const STEPS = 127;

/** Embeddings are rounded at once, so that a resumed run groups exactly as an unbroken one does. */
export function toStoredPrecision(value: number): number {
  return (Math.round(value * STEPS) || 0) / STEPS;
}

export const storedPhraseSchema = z.tuple([z.number().positive(), z.string(), z.number(), z.number()]).transform(
  ([seconds, bytes, start, end]): Phrase => ({
    start,
    end,
    embedding: new Float32Array(new Int8Array(Buffer.from(bytes, 'base64'))).map((steps) => steps / STEPS),
    seconds,
  }),
);

export function toStoredPhrase({ seconds, embedding, start, end }: Phrase): z.input<typeof storedPhraseSchema> {
  const bytes = new Int8Array(embedding.map((value) => Math.round(value * STEPS)));
  return [seconds, Buffer.from(bytes.buffer).toString('base64'), start, end];
}
