// A tokens file has one `base64(bytes) id` a line, in order, as sherpa-onnx has it too.
import { readFileSync } from 'node:fs';

/** Gives a token's bytes. A character may be spread over several tokens. */
export type Vocabulary = (id: number) => Buffer;

export function writeTokens(tokens: Uint8Array[]): string {
  return Array.from(tokens, (bytes, id) => `${Buffer.from(bytes ?? []).toString('base64')} ${id}\n`).join('');
}

export function readVocabulary(path: string): Vocabulary {
  const lines = readFileSync(path, 'latin1').split('\n');
  return (id) => Buffer.from(lines[id]?.split(' ')[0] ?? '', 'base64');
}
