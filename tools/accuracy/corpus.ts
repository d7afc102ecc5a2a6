import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Transcript } from '../../src/protocol/transcripts.ts';
import { openFileSource } from '../../src/speech/byte-source.ts';
import type { SpeechEngine } from '../../src/speech/types.ts';

export function corpusArgument(): string {
  const folder = process.argv[2];
  if (folder && existsSync(folder)) return resolve(folder);
  console.error('Give the folder of the speech corpus as the first argument. docs/benchmarks.md describes it.');
  process.exit(1);
}

export interface Score {
  words: number;
  wordErrors: number;
  /** Seconds of speech, and how many of them were missed, invented or given to the wrong speaker. */
  speech: number;
  wrong: number;
  speakers: number;
  trueSpeakers: number;
}

/** The recordings in the corpus whose names begin with `prefix`. */
export function listRecordings(corpus: string, prefix: string): string[] {
  const files = readdirSync(corpus).filter((file) => file.startsWith(prefix) && file.endsWith('.flac'));
  return files.map((file) => basename(file, '.flac')).sort();
}

export type Scorer = (reference: Pick<Transcript, 'segments'>, transcript: Pick<Transcript, 'segments'>) => Score;

export async function loadScorer(corpus: string): Promise<Scorer> {
  const module: { score: Scorer } = await import(pathToFileURL(join(corpus, 'score.mjs')).href);
  return module.score;
}

export function readReference(corpus: string, name: string): Transcript {
  return JSON.parse(readFileSync(join(corpus, `${name}.json`), 'utf8'));
}

/** Transcribes one recording and scores it with the corpus's own scorer. A `call-*` has its microphone on the left. */
export async function scoreRecording(
  engine: SpeechEngine,
  corpus: string,
  name: string,
  count: 'given' | 'counted',
): Promise<Score> {
  const score = await loadScorer(corpus);
  const reference = readReference(corpus, name);
  const speakers = count === 'given' ? new Set(reference.segments.map(({ speaker }) => speaker)).size : undefined;
  const source = await openFileSource(join(corpus, `${name}.flac`));
  try {
    const { transcript } = await (name.startsWith('call-')
      ? engine.transcribeStereo(source, 'mic', { speakers })
      : engine.transcribeMedia(source, { speakers }));
    return score(reference, transcript);
  } finally {
    await source.close();
  }
}

function pooled(scores: Score[], part: keyof Score, whole: keyof Score): number {
  const total = (key: keyof Score): number => scores.reduce((sum, score) => sum + score[key], 0);
  return (100 * total(part)) / total(whole);
}

export function wordErrorPercent(scores: Score[]): number {
  return pooled(scores, 'wordErrors', 'words');
}

export function diarizationErrorPercent(scores: Score[]): number {
  return pooled(scores, 'wrong', 'speech');
}
