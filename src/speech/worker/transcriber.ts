import { countSpeech, type Span, samplesIn, toFloats, toFrames, toSeconds, trimToSpeech } from '../signal/frames.ts';
import { isPause } from '../signal/quiet-points.ts';
import { splitAtSpeakerChanges } from '../speakers/changes.ts';
import type { Piece, Utterance, WorkerModels } from '../tasks.ts';
import { readChecked } from './checked-reading.ts';
import { findPhrases } from './phrases.ts';
import { loadRecogniser, type Recogniser } from './recogniser.ts';
import { shareWords } from './shared-words.ts';
import { loadVoiceEmbedder } from './voice-embedder.ts';

export type Transcriber = (utterance: Utterance) => Piece[];

/** Less gives the recogniser too little to go on. More would share out words by guess where a pause tells better. */
const SHORTEST_READ_ALONE = toFrames(3);

interface Turn extends Span {
  piece: Piece;
}

/** A cut with no pause may lie within a word, so it is read across. So is one that would leave too little. */
function isReadWith(run: Turn[], turn: Turn, utterance: Utterance): boolean {
  if (run.at(-1)?.end !== turn.start) return false;
  const shorter = Math.min(turn.end - turn.start, turn.start - (run[0]?.start ?? 0));
  return shorter < SHORTEST_READ_ALONE || !isPause(utterance, turn.start);
}

function toRuns(turns: Turn[], utterance: Utterance): Turn[][] {
  const runs: Turn[][] = [];
  for (const turn of turns) {
    const run = runs.at(-1);
    if (run && isReadWith(run, turn, utterance)) run.push(turn);
    else runs.push([turn]);
  }
  return runs;
}

function readRun(recognise: Recogniser, samples: Float32Array, utterance: Utterance, run: Turn[]): Piece[] {
  const told: Pick<Piece, 'language'> = {};
  const read = (part: Span): string => {
    const { text, language } = recognise(samplesIn(samples, part));
    if (language) told.language = language;
    return text;
  };
  const text = readChecked(read, utterance, { start: run[0]?.start ?? 0, end: run.at(-1)?.end ?? 0 });
  const shares = shareWords(
    text,
    run.map((turn) => countSpeech(utterance.speech, turn)),
  );
  return run.map(({ piece }, i) => ({ ...piece, ...told, text: shares[i] ?? '' }));
}

/** Cuts an utterance where the speaker changes, and gives each piece its words and its voice. */
export function loadTranscriber(models: WorkerModels): Transcriber {
  const embed = loadVoiceEmbedder(models.voice);
  const recognise = models.recogniser && loadRecogniser(models.recogniser);

  return (utterance) => {
    const samples = toFloats(utterance.samples);
    const byVoice = splitAtSpeakerChanges(findPhrases(samples, utterance, embed));
    const cuts = byVoice.slice(1).map(([first]) => first?.start);
    const turns = byVoice.map((phrases, i): Turn => {
      const span = trimToSpeech(utterance.speech, {
        start: cuts[i - 1] ?? 0,
        end: cuts[i] ?? utterance.speech.length,
      });
      const piece: Piece = {
        start: toSeconds(utterance.start + span.start),
        end: toSeconds(utterance.start + span.end),
        text: '',
        phrases: phrases.map(({ voice }) => voice),
      };
      return { ...span, piece };
    });
    if (!recognise) return turns.map(({ piece }) => piece);
    return toRuns(turns, utterance).flatMap((run) => readRun(recognise, samples, utterance, run));
  };
}
