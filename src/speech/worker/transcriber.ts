import { countSpeech, type Span, samplesIn, toFloats, toFrames } from '../signal/frames.ts';
import { isPause } from '../signal/quiet-points.ts';
import { shareWords } from '../stream/shared-words.ts';
import type { Piece, Utterance, WorkerModels } from '../tasks.ts';
import { readChecked } from './checked-reading.ts';
import { type Cut, loadCutter } from './cutter.ts';
import { loadRecogniser, type Recogniser } from './recogniser.ts';

export type Transcriber = (utterance: Utterance) => Piece[];

/** Less gives the recogniser too little to go on. More would share out words by guess where a pause tells better. */
const SHORTEST_READ_ALONE = toFrames(3);

/** A cut with no pause may lie within a word, so it is read across. So is one that would leave too little. */
function isReadWith(run: Cut[], cut: Cut, utterance: Utterance): boolean {
  if (run.at(-1)?.end !== cut.start) return false;
  const shorter = Math.min(cut.end - cut.start, cut.start - (run[0]?.start ?? 0));
  return shorter < SHORTEST_READ_ALONE || !isPause(utterance, cut.start);
}

function toRuns(cuts: Cut[], utterance: Utterance): Cut[][] {
  const runs: Cut[][] = [];
  for (const cut of cuts) {
    const run = runs.at(-1);
    if (run && isReadWith(run, cut, utterance)) run.push(cut);
    else runs.push([cut]);
  }
  return runs;
}

function readRun(recognise: Recogniser, samples: Float32Array, utterance: Utterance, run: Cut[]): Piece[] {
  const told: Pick<Piece, 'language'> = {};
  const read = (part: Span): string => {
    const { text, language } = recognise(samplesIn(samples, part));
    if (language) told.language = language;
    return text;
  };
  const text = readChecked(read, utterance, { start: run[0]?.start ?? 0, end: run.at(-1)?.end ?? 0 });
  const shares = shareWords(
    text,
    run.map((cut) => countSpeech(utterance.speech, cut)),
  );
  return run.map(({ piece }, i) => ({ ...piece, ...told, text: shares[i] ?? '' }));
}

/** Cuts an utterance where the speaker changes, and gives each piece its words and its voice. */
export async function loadTranscriber(models: WorkerModels): Promise<Transcriber> {
  const cut = await loadCutter(models.voice);
  const recognise = models.recogniser && loadRecogniser(models.recogniser);

  return (utterance) => {
    const samples = toFloats(utterance.samples);
    const cuts = cut(utterance, samples);
    if (!recognise) return cuts.map(({ piece }) => piece);
    return toRuns(cuts, utterance).flatMap((run) => readRun(recognise, samples, utterance, run));
  };
}
