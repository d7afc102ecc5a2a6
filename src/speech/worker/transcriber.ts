import { hasFixedWindow } from '../models/families.ts';
import type { Hypothesis, RecogniserFiles } from '../models/types.ts';
import { loadMoonshine } from '../moonshine/recogniser.ts';
import type { TaskInput, WorkerModels } from '../pool/tasks.ts';
import { type Clip, type TimedHypothesis, toClip } from '../recognition/clip.ts';
import { estimateTimes } from '../recognition/estimated-times.ts';
import { chooseLanguage, findLanguageChanges } from '../recognition/languages.ts';
import type { Recogniser } from '../recognition/recogniser.ts';
import { recogniseWithRetries } from '../recognition/retries.ts';
import { giveWords } from '../recognition/utterance-words.ts';
import { inRecording, toWindow, type Window } from '../recognition/window.ts';
import type { Span } from '../signal/frames.ts';
import type { Utterance } from '../utterance.ts';
import { loadCutter } from './cutter.ts';
import { findRuns, type Run, runsWithin, spanOf, uncut } from './runs.ts';

type Job = TaskInput<'transcribe'>;
export type Transcriber = (job: Job) => Promise<Utterance[][]>;

async function loadRecogniser(files: RecogniserFiles, threads: number): Promise<Recogniser> {
  if (files.family === 'built-in') return loadMoonshine();
  if (files.family === 'whisper-safetensors')
    return (await import('../whisper/recogniser.ts')).loadWhisper(files.folder, threads);
  return (await import('../sherpa/recogniser.ts')).loadSherpaRecogniser(files.family, files.folder, threads);
}

/** Frames of a window that are recognised at once. */
interface Part extends Span {
  language: string | null;
}

/** Each part's language is detected just before it is recognised, so that the recogniser can use one encoding for both. */
function* inOneLanguageEach(recogniser: Recogniser, window: Window, cuts: Span[], job: Job): Iterable<Part> {
  const { detectLanguages } = recogniser;
  const whole = { start: 0, end: window.speech.length };
  if (job.context.language || !detectLanguages) return yield { ...whole, language: job.context.language };
  const [ofWhole, ...turns] = detectLanguages(window.samples, [whole, ...cuts]);
  const main = ofWhole ? chooseLanguage(window.speech, ofWhole, job.knownLanguages) : 'en';
  const edges = [0, ...findLanguageChanges(window.speech, turns, main), whole.end];
  if (edges.length === 2) return yield { ...whole, language: main };
  for (const [index, end] of edges.slice(1).entries()) {
    const span = { start: edges[index] ?? 0, end };
    const { samples, speech } = toClip(window, span);
    const [alone] = detectLanguages(samples, [{ start: 0, end: speech.length }]);
    yield { ...span, language: alone ? chooseLanguage(speech, alone, [main, ...job.knownLanguages]) : main };
  }
}

/** Cuts regions where the speaker changes, and gives each utterance its words and its voice. */
export async function loadTranscriber({ recogniser: files, voice, threads }: WorkerModels): Promise<Transcriber> {
  const cut = await loadCutter(voice, threads);
  const recogniser = files && (await loadRecogniser(files, threads));
  let builtIn = files?.family === 'built-in' ? recogniser : undefined;

  async function recognisePart(
    loaded: Recogniser,
    window: Window,
    runs: Run[],
    part: Part,
    job: Job,
  ): Promise<Utterance[][]> {
    const context = { ...job.context, language: part.language };
    let first: Hypothesis | undefined;
    function recognise({ samples, speech }: Clip): TimedHypothesis {
      const hypothesis = loaded.recognise(samples, context);
      const text = hypothesis.text.replace(/\s+/g, ' ').trim();
      first ??= hypothesis;
      if (hypothesis.words || !text) return { ...hypothesis, text, words: hypothesis.words ?? [] };
      builtIn ??= loadMoonshine();
      const heard = builtIn.recognise(samples, { language: null, hints: [], isDraft: true });
      first.nonEnglishLogOdds ??= heard.nonEnglishLogOdds;
      return { text, words: estimateTimes(text, heard.words ?? [], speech) };
    }
    const timed = inRecording(window, await recogniseWithRetries(recognise, window, part));
    const told = {
      language: first?.language ?? part.language ?? undefined,
      nonEnglishLogOdds: first?.nonEnglishLogOdds,
    };
    return giveWords(
      runsWithin(runs, part).map((run) => run.map(({ utterance }) => ({ ...utterance, ...told }))),
      timed,
    );
  }

  return async (job) => {
    const window = toWindow(job.regions);
    const runs = findRuns(window, job.regions, job.context.isDraft ? uncut : cut);
    if (!files || !recogniser || runs.length === 0) return runs.map((run) => run.map(({ utterance }) => utterance));
    const parts = hasFixedWindow(files.family)
      ? inOneLanguageEach(recogniser, window, runs.flat(), job)
      : runs.map((run) => ({ ...spanOf(run), language: null }));
    const recognised: Utterance[][] = [];
    for (const part of parts) recognised.push(...(await recognisePart(recogniser, window, runs, part, job)));
    return recognised;
  };
}
