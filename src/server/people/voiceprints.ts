import { z } from 'zod';
import type { Voice } from '../../speech/index.ts';

export const voiceSchema = z.tuple([z.number(), z.string()]).transform(
  ([seconds, floats]): Voice => ({
    seconds,
    embedding: new Float32Array(new Uint8Array(Buffer.from(floats, 'base64')).buffer),
  }),
);

export function writeVoiceprint({ seconds, embedding }: Voice): string {
  return JSON.stringify([seconds, Buffer.from(embedding.slice().buffer).toString('base64')]);
}

export function readVoiceprint(stored: string): Voice {
  return voiceSchema.parse(JSON.parse(stored));
}
