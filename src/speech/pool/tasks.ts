import type { EchoInput, EchoOutput } from '../echo/types.ts';
import type { RecogniserFiles, VoiceModel } from '../models/types.ts';
import type { RecognitionContext } from '../recognition/recogniser.ts';
import type { SpeechRegion, VoiceActivity } from '../signal/activity.ts';
import type { Grouping, GroupingInput } from '../speakers/grouping.ts';
import type { Utterance } from '../utterance.ts';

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
  detect(samples: Int16Array): VoiceActivity;
  /** Gives the utterances in runs, within which there is no clear pause. */
  transcribe(input: {
    regions: SpeechRegion[];
    models: WorkerModels;
    context: RecognitionContext;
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
