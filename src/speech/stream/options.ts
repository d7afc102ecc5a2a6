import { hasFixedWindow } from '../models/families.ts';
import type { SpeechModels } from '../models/types.ts';
import { threadsFor } from '../pool/sizing.ts';
import type { WorkerModels } from '../pool/tasks.ts';
import type { Span } from '../signal/frames.ts';

export interface RecognitionOptions {
  models: SpeechModels;
  voicesOnly?: boolean;
  hints?: string[];
  /** In seconds. */
  leaveOut: Span[];
  signal: AbortSignal;
}

type Setting = Pick<RecognitionOptions, 'models' | 'voicesOnly'>;

/** Beside a remote recogniser, the built-in one times the words if the service does not. */
export function workerModels({ models, voicesOnly }: Setting): WorkerModels {
  const { recogniser, voice } = models;
  const files = 'files' in recogniser ? recogniser.files : ({ family: 'built-in' } as const);
  return { recogniser: voicesOnly ? null : files, voice, threads: threadsFor(models) };
}

/** Whisper takes as long for 1 s as for 30, and a service counts requests, so they get full windows. */
export function wantsFullWindows({ models: { recogniser }, voicesOnly }: Setting): boolean {
  return !voicesOnly && (!('files' in recogniser) || hasFixedWindow(recogniser.files.family));
}
