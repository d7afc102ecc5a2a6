// Turns the authors' files into the ones that the text process loads.
import { closeSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { modelPartPath, type Preparation } from '../models/families.ts';
import { readSafetensors } from '../onnx/safetensors.ts';
import { buildTextEncoder, configSchema } from './graph.ts';

export function prepareTextModel({ sources, folder }: Preparation): void {
  const write = (part: string, content: Uint8Array): void =>
    writeFileSync(modelPartPath(folder, part), content, { mode: 0o600, flush: true });

  const { data: config, error } = configSchema.safeParse(JSON.parse(readFileSync(sources.config ?? '', 'utf8')));
  if (error) throw new Error(`its config file has no usable ${error.issues[0]?.path.join('.')}`);
  write('tokenizer', readFileSync(sources.tokenizer ?? ''));
  const descriptor = openSync(sources.weights ?? '', 'r');
  try {
    write('encoder', buildTextEncoder(readSafetensors(descriptor), config));
  } finally {
    closeSync(descriptor);
  }
}
