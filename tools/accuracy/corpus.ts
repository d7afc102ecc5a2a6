import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { openFileSource } from '../../src/byte-source.ts';
import type { Transcript } from '../../src/protocol/transcripts.ts';
import { decodeMedia } from '../../src/speech/media/index.ts';
import type { SpeechModels } from '../../src/speech/models/types.ts';
import { toFloats } from '../../src/speech/signal/frames.ts';
import type { SpeechEngine } from '../../src/speech/types.ts';
import { type Labelled, type Score, score } from './score.ts';

export function corpusArgument(): string {
  const folder = process.argv[2];
  if (folder && existsSync(folder)) return resolve(folder);
  console.error('Give the folder of the speech corpus as the first argument. docs/developing/corpus.md describes it.');
  process.exit(1);
}

/** Real talk, by which speakers are judged. */
export const CONVERSATIONS = [
  'vox-ikgcq',
  'vox-nctdh',
  'ami-es2004a',
  'ami-trn08',
  'ami-tst00',
  'vox-aepyx',
  'ami-dev00',
];

/** Lengths of silence to put before a recording, so that its cuts fall a little differently each time. */
export const LEADING_SAMPLES = [0, 97, 211, 333, 420, 4000];

/** The recordings in the corpus whose names begin with `prefix`. */
export function listRecordings(corpus: string, prefix: string): string[] {
  const files = readdirSync(corpus).filter((file) => file.startsWith(prefix) && file.endsWith('.flac'));
  return files.map((file) => basename(file, '.flac')).sort();
}

export function readReference(corpus: string, name: string): Transcript {
  return JSON.parse(readFileSync(join(corpus, `${name}.json`), 'utf8'));
}

export async function readSamples(path: string): Promise<Float32Array> {
  const source = await openFileSource(path);
  try {
    const chunks: Float32Array[] = [];
    for await (const samples of (await decodeMedia(source)).samples) chunks.push(toFloats(samples));
    return joinSamples(chunks);
  } finally {
    await source.close();
  }
}

export function joinSamples(parts: Float32Array[]): Float32Array {
  const joined = new Float32Array(parts.reduce((sum, { length }) => sum + length, 0));
  let start = 0;
  for (const part of parts) {
    joined.set(part, start);
    start += part.length;
  }
  return joined;
}

export function countOf({ segments }: Labelled): number {
  return new Set(segments.map(({ speaker }) => speaker)).size;
}

/** The turns that RTTM gives: the segments, and whoever talks over them. */
export function turnsOf({ segments, overlaps = [] }: Pick<Transcript, 'segments' | 'overlaps'>): Labelled {
  return { segments: [...segments, ...overlaps] };
}

/** Transcribes one recording and scores it. A `call-*` has its microphone on the left. */
export async function scoreRecording(
  engine: SpeechEngine,
  corpus: string,
  name: string,
  count: 'given' | 'counted',
  models?: SpeechModels,
): Promise<Score> {
  const reference = readReference(corpus, name);
  const speakers = count === 'given' ? countOf(reference) : undefined;
  const source = await openFileSource(join(corpus, `${name}.flac`));
  try {
    const { transcript } = await (name.startsWith('call-')
      ? engine.transcribeStereo(source, 'mic', { speakers, models })
      : engine.transcribeMedia(source, { speakers, models }));
    return score(reference, turnsOf(transcript));
  } finally {
    await source.close();
  }
}

type Count = 'words' | 'wordErrors' | 'speech' | 'wrong' | 'confused';

function pooled(scores: Score[], part: Count, whole: Count): number {
  const total = (key: Count): number => scores.reduce((sum, one) => sum + one[key], 0);
  return (100 * total(part)) / total(whole);
}

export function wordErrorPercent(scores: Score[]): number {
  return pooled(scores, 'wordErrors', 'words');
}

export function diarizationErrorPercent(scores: Score[]): number {
  return pooled(scores, 'wrong', 'speech');
}

export function confusionPercent(scores: Score[]): number {
  return pooled(scores, 'confused', 'speech');
}
