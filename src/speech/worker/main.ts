// A worker process: takes one task at a time from the pool that started it.

import { errorMessage } from '../../system-errors.ts';
import type { TaskInput, TaskName, TaskOutput, TaskReply, TaskRequest, WorkerModels } from '../pool/tasks.ts';
import { toFloats } from '../signal/frames.ts';
import { groupPhrases } from '../speakers/grouping.ts';
import type { SpeechDetector } from './speech-detector.ts';
import type { Transcriber } from './transcriber.ts';

type Handlers = { [Name in TaskName]: (input: TaskInput<Name>) => Promise<TaskOutput<Name>> };

// Models load on first use and inside a task, so that a failure to load is reported as that task's.
let detect: SpeechDetector | undefined;
let transcribe: Transcriber | undefined;

async function detector(): Promise<SpeechDetector> {
  detect ??= (await import('./speech-detector.ts')).loadSpeechDetector();
  return detect;
}

/** All tasks of a pool name the same models. */
async function transcriber(models: WorkerModels): Promise<Transcriber> {
  transcribe ??= await (await import('./transcriber.ts')).loadTranscriber(models);
  return transcribe;
}

const handlers: Handlers = {
  load: (models) => Promise.all([detector(), transcriber(models)]).then(() => null),
  cancelEcho: async (input) => (await import('../echo/cancel.ts')).cancelEcho(input),
  detect: async (samples) => (await detector())(toFloats(samples)),
  transcribe: async (job) => (await transcriber(job.models))(job),
  group: async (meeting) => groupPhrases(meeting),
};

async function perform<Name extends TaskName>({ name, input }: TaskRequest<Name>): Promise<TaskReply<Name>> {
  try {
    return { output: await handlers[name](input) };
  } catch (error) {
    return { failure: errorMessage(error) };
  }
}

process.on('message', async (request: TaskRequest) => process.send?.(await perform(request)));
process.on('disconnect', () => process.exit());
// Ctrl-C and service managers signal the whole process group. Dying first would look like a crash to the parent.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => {});
