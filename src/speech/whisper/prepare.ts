// Turns the authors' files into the ones that a worker loads.
import { closeSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import type { z } from 'zod';
import { modelPartPath, type Preparation } from '../models/families.ts';
import { readSafetensors } from '../onnx/safetensors.ts';
import { writeTokens } from '../recognition/vocabulary.ts';
import { buildDecoder, buildEncoder } from './graphs.ts';
import { configSchema, generationSchema, tokenizerSchema } from './settings.ts';

/** The tokenizer writes a byte as that character if it is visible, and the others as the characters from 256 on. */
function bytesByCharacter(): Map<string, number> {
  const isVisible = (byte: number): boolean => (byte > 32 && byte < 127) || (byte > 160 && byte !== 173);
  const bytes = Array.from({ length: 256 }, (_, byte) => byte);
  const hidden = bytes.filter((byte) => !isVisible(byte));
  return new Map(bytes.map((byte) => [String.fromCharCode(isVisible(byte) ? byte : 256 + hidden.indexOf(byte)), byte]));
}

function tokensOf(vocabulary: Record<string, number>): Uint8Array[] {
  const bytes = bytesByCharacter();
  const tokens: Uint8Array[] = [];
  for (const [text, id] of Object.entries(vocabulary)) tokens[id] = Uint8Array.from(text, (one) => bytes.get(one) ?? 0);
  return tokens;
}

export function prepareWhisper({ sources, folder }: Preparation, onProgress: (fraction: number) => void): void {
  const bytesOf = (part: string): Buffer => readFileSync(sources[part] ?? '');
  function parse<Content>(part: string, schema: z.ZodType<Content>): Content {
    const { data, error } = schema.safeParse(JSON.parse(bytesOf(part).toString()));
    if (error) throw new Error(`its ${part} file lacks ${error.issues[0]?.path.join('.')}`);
    return data;
  }
  const write = (part: string, content: Uint8Array | string): void =>
    writeFileSync(modelPartPath(folder, part), content, { mode: 0o600, flush: true });

  const [config, generation] = [parse('config', configSchema), parse('generation', generationSchema)];
  write('generation', JSON.stringify(generation));
  write('tokenizer', bytesOf('tokenizer'));
  write('tokens', writeTokens(tokensOf(parse('tokenizer', tokenizerSchema).model.vocab)));
  const descriptor = openSync(sources.weights ?? '', 'r');
  try {
    const source = { weights: readSafetensors(descriptor), config, generation };
    write('encoder', buildEncoder(source));
    onProgress(0.5);
    write('decoder', buildDecoder(source));
  } finally {
    closeSync(descriptor);
  }
}
