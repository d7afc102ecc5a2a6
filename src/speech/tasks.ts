import type { EchoInput, EchoOutput } from './echo/types.ts';
import type { LocalRecogniser } from './models/types.ts';
import type { Voice } from './speakers/voice.ts';

/** What each frame of some audio holds. */
export interface Activity {
  /** 1 for speech, otherwise 0. */
  speech: Uint8Array;
  levels: Float32Array;
}

/** Speech with no long pause in it, by one person or several. */
export interface Utterance extends Activity {
  /** The frame of the recording at which it begins. */
  start: number;
  samples: Int16Array;
}

/** What one person said at a stretch. Times are seconds of the recording. */
export interface Piece {
  start: number;
  end: number;
  text: string;
  language?: string;
  /** How it sounded, a few words at a time. */
  phrases: Voice[];
}

export interface WorkerModels {
  /** With null, pieces come back without text. */
  recogniser: LocalRecogniser['config'] | null;
  /** The voice model's file. */
  voice: string;
}

/** Everything that a worker can be asked. No task leaves state behind. */
export interface Tasks {
  /** Loads the models, which otherwise load on first use. */
  load(models: WorkerModels): null;
  cancelEcho(input: EchoInput): EchoOutput;
  detect(samples: Int16Array): Activity;
  transcribe(input: { utterance: Utterance; models: WorkerModels }): Piece[];
  /** Gives each piece's speaker, numbered in order of first speech. */
  group(meeting: { phrasesByPiece: Voice[][]; speakers?: number; isOneLikely?: boolean }): number[];
}

export type TaskName = keyof Tasks;
export type TaskInput<Name extends TaskName> = Parameters<Tasks[Name]>[0];
export type TaskOutput<Name extends TaskName> = ReturnType<Tasks[Name]>;

export interface TaskRequest<Name extends TaskName = TaskName> {
  name: Name;
  input: TaskInput<Name>;
}

export type TaskReply<Name extends TaskName = TaskName> = { output: TaskOutput<Name> } | { failure: string };
