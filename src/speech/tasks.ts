import type { Word } from '../protocol/transcripts.ts';
import type { EchoInput, EchoOutput } from './echo/types.ts';
import type { RecogniserFiles, VoiceModel } from './models/types.ts';
import type { Guide } from './recognition/recogniser.ts';
import type { Grouping, GroupingInput } from './speakers/grouping.ts';
import type { Phrase } from './speakers/voice.ts';

/** What each frame of some audio holds. */
export interface Activity {
  /** 1 for speech, otherwise 0. */
  speech: Uint8Array;
  levels: Float32Array;
}

/** Speech with no long pause in it, by one person or several. */
export interface SpeechRegion extends Activity {
  /** The frame of the recording at which it begins. */
  start: number;
  samples: Int16Array;
}

/** Somebody talks over an utterance. */
export interface Interjection {
  start: number;
  end: number;
  /** A moment at which the same person has the floor, if the segmenter heard one. */
  speaksAt: number | null;
}

/** What seems to be one person's speech at a stretch. Times are seconds of the recording. */
export interface Utterance {
  start: number;
  end: number;
  text: string;
  /** The parts of the text. */
  words?: Word[];
  language?: string;
  /** As in a `Hypothesis`. */
  nonEnglishLogOdds?: number;
  /** How it sounded, a few words at a time. */
  phrases: Phrase[];
  /** Those that begin in it. */
  interjections?: Interjection[];
}

export interface WorkerModels {
  /** With null, utterances come back without text. */
  recogniser: RecogniserFiles | null;
  voice: VoiceModel;
  threads: number;
}

/** Everything that a worker can be asked. No task leaves state behind. */
export interface Tasks {
  /** Loads the models, which otherwise load on first use. */
  load(models: WorkerModels): null;
  cancelEcho(input: EchoInput): EchoOutput;
  detect(samples: Int16Array): Activity;
  /** Gives the utterances in runs, within which there is no clear pause. */
  transcribe(input: {
    regions: SpeechRegion[];
    models: WorkerModels;
    guide: Guide;
    knownLanguages: string[];
  }): Utterance[][];
  group(meeting: GroupingInput): Grouping;
}

export type TaskName = keyof Tasks;
export type TaskInput<Name extends TaskName> = Parameters<Tasks[Name]>[0];
export type TaskOutput<Name extends TaskName> = ReturnType<Tasks[Name]>;

export interface TaskRequest<Name extends TaskName = TaskName> {
  name: Name;
  input: TaskInput<Name>;
}

export type TaskReply<Name extends TaskName = TaskName> = { output: TaskOutput<Name> } | { failure: string };
