import type { Word } from '../../protocol/transcripts.ts';
import type { RemoteRecogniser } from '../models/types.ts';
import type { TaskInput } from '../pool/tasks.ts';
import type { Clip } from '../recognition/clip.ts';
import { estimateTimes } from '../recognition/estimated-times.ts';
import { recogniseWithRetries } from '../recognition/retries.ts';
import { giveWords } from '../recognition/utterance-words.ts';
import { inRecording, inWindow, toWindow } from '../recognition/window.ts';
import { moveWords, type TimedText } from '../recognition/words.ts';
import type { SpeechRegion } from '../signal/activity.ts';
import { type Span, toIntegers, toSeconds } from '../signal/frames.ts';
import type { Utterance } from '../utterance.ts';
import { partsOutside } from './leave-out.ts';
import { type RecognitionOptions, workerModels } from './options.ts';

async function recogniseRemotely(
  recogniser: RemoteRecogniser,
  { regions, context }: Omit<TaskInput<'transcribe'>, 'models'>,
  runs: Utterance[][],
  signal: AbortSignal,
): Promise<Utterance[][]> {
  const window = toWindow(regions);
  const heard = inWindow(
    window,
    runs.flat().flatMap(({ words = [] }) => words),
  );
  const { language } = context;
  let toldLanguage: string | undefined;
  function heardIn({ start, end }: Span): Word[] {
    const own = heard.filter((word) => word.start >= toSeconds(start) && word.start < toSeconds(end));
    return moveWords(own, (seconds) => seconds - toSeconds(start));
  }
  async function recognise({ samples, speech, span }: Clip): Promise<TimedText> {
    const { text, words, language: told } = await recogniser.recognise(toIntegers(samples), language, signal);
    toldLanguage ??= told;
    return { text, words: words ?? estimateTimes(text, span ? heardIn(span) : [], speech) };
  }
  const timed = inRecording(
    window,
    await recogniseWithRetries(recognise, window, { start: 0, end: window.speech.length }),
  );
  const told = { language: language ?? toldLanguage, nonEnglishLogOdds: undefined };
  return giveWords(
    runs.map((run) => run.map((utterance) => ({ ...utterance, ...told }))),
    timed,
  );
}

export interface WindowJob {
  regions: SpeechRegion[];
  isDraft?: boolean;
  /** The languages of the meeting so far, if its first recognition was in another. */
  knownLanguages?: string[];
  /** The same, for a recogniser that can only be told one. */
  language?: string;
}

/** A worker cuts the regions into utterances, and recognises them unless a remote recogniser does. */
export async function recogniseWindow(
  transcribe: (input: TaskInput<'transcribe'>) => Promise<Utterance[][]>,
  { isDraft = false, ...window }: WindowJob,
  options: RecognitionOptions,
): Promise<Utterance[]> {
  const { models, voicesOnly, hints = [], leaveOut, signal } = options;
  const { recogniser, usualLanguages = [] } = models;
  const regions = window.regions.flatMap((region) => partsOutside(region, leaveOut));
  if (regions.length === 0) return [];
  const context = { language: recogniser.language ?? models.language ?? window.language ?? null, hints, isDraft };
  const job = { regions, context, knownLanguages: [...usualLanguages, ...(window.knownLanguages ?? [])] };
  const runs = await transcribe({ ...job, models: workerModels(options) });
  if (voicesOnly || runs.length === 0) return runs.flat();
  const recognised = 'recognise' in recogniser ? await recogniseRemotely(recogniser, job, runs, signal) : runs;
  return recognised.flat().filter(({ text }) => text !== '');
}
