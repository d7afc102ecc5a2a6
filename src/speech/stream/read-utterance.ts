import { SAMPLE_RATE } from '../../protocol/limits.ts';
import type { SpeechModels } from '../models/types.ts';
import { type Span, toSeconds } from '../signal/frames.ts';
import type { Piece, TaskInput, Utterance, WorkerModels } from '../tasks.ts';
import { inPlaceOfWords } from './inaudible.ts';
import { partsOutside } from './leave-out.ts';

export interface ReadOptions {
  models: SpeechModels;
  voicesOnly?: boolean;
  /** In seconds. */
  leaveOut: Span[];
  signal: AbortSignal;
}

export function workerModels({ models, voicesOnly }: Pick<ReadOptions, 'models' | 'voicesOnly'>): WorkerModels {
  const { recogniser, voice } = models;
  return { recogniser: 'config' in recogniser && !voicesOnly ? recogniser.config : null, voice };
}

/** A worker cuts the utterance into pieces, and reads them unless a remote recogniser does. */
export async function readUtterance(
  transcribe: (input: TaskInput<'transcribe'>) => Promise<Piece[]>,
  utterance: Utterance,
  { models, voicesOnly, leaveOut, signal }: ReadOptions,
): Promise<Piece[]> {
  const pieces: Piece[] = [];
  for (const part of partsOutside(utterance, leaveOut)) {
    pieces.push(...(await transcribe({ utterance: part, models: workerModels({ models, voicesOnly }) })));
  }
  if (voicesOnly) return pieces;
  if ('read' in models.recogniser) {
    const sampleAt = (seconds: number): number => Math.round((seconds - toSeconds(utterance.start)) * SAMPLE_RATE);
    for (const piece of pieces) {
      const samples = utterance.samples.subarray(sampleAt(piece.start), sampleAt(piece.end));
      Object.assign(piece, await models.recogniser.read(samples, models.language ?? null, signal));
      piece.text ||= inPlaceOfWords(piece.phrases.reduce((sum, { seconds }) => sum + seconds, 0));
    }
  }
  return pieces.filter(({ text }) => text !== '');
}
