import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { openFileSource } from '../../src/byte-source.ts';
import { PCM_BYTES_PER_SECOND } from '../../src/protocol/limits.ts';
import { asWav } from '../../src/server/audio/pcm.ts';
import { decodeMedia } from '../../src/speech/media/index.ts';
import { listRecordings } from '../accuracy/corpus.ts';

export interface Workbench {
  corpus: string;
  /** For scratch files. */
  folder: string;
  /** The PCM of each recording whose words are known, by name. */
  recordings: Map<string, Buffer>;
}

export async function readPcm(path: string): Promise<Buffer> {
  const source = await openFileSource(path);
  try {
    const chunks: Uint8Array[] = [];
    for await (const samples of (await decodeMedia(source)).samples) chunks.push(new Uint8Array(samples.buffer));
    return Buffer.concat(chunks);
  } finally {
    await source.close();
  }
}

export async function withCorpus(bench: (workbench: Workbench) => Promise<void>): Promise<void> {
  const corpus = process.env.SUBROSA_CORPUS;
  if (!corpus || !existsSync(corpus)) {
    throw new Error('Set SUBROSA_CORPUS to the folder of the speech corpus. docs/developing/corpus.md describes it.');
  }
  const recordings = new Map<string, Buffer>();
  for (const name of ['read-', 'ami-es'].flatMap((prefix) => listRecordings(corpus, prefix))) {
    recordings.set(name, await readPcm(join(corpus, `${name}.flac`)));
  }
  if (recordings.size === 0) throw new Error(`${corpus} holds none of the corpus's recordings.`);
  const folder = mkdtempSync(join(tmpdir(), 'subrosa-bench-'));
  try {
    await bench({ corpus: resolve(corpus), folder, recordings });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Writes `pcm` as a WAV file, repeated if it takes that to fill `seconds`. */
export async function writeWav(path: string, pcm: Buffer, seconds?: number): Promise<void> {
  const size = seconds ? seconds * PCM_BYTES_PER_SECOND : pcm.length;
  const wav = asWav({ size, read: async () => Buffer.alloc(0) });
  const parts = [await wav.read(0, wav.size - size)];
  for (let written = 0; written < size; written += pcm.length) parts.push(pcm.subarray(0, size - written));
  await writeFile(path, parts);
}
