import type { VoiceActivity } from '../signal/activity.ts';
import { countSpeech, FRAME_SAMPLES, type Span, samplesIn, toFrames, toSeconds } from '../signal/frames.ts';
import { splitInTwo } from '../signal/quiet-points.ts';
import type { Talkers, Turn } from '../speakers/talkers.ts';
import type { Voice } from '../speakers/voice.ts';
import type { VoiceEmbedder } from './voice-embedder.ts';

const MAX_PHRASE_FRAMES = toFrames(2.2);
const MIN_PHRASE_FRAMES = toFrames(0.5);
const MIN_SPEECH_FRAMES = toFrames(0.12);
/** A phrase with less speech is heard together with more by the same talker, where the segmenter has found some. */
const AMPLE_SPEECH_FRAMES = toFrames(1.5);

/** A region, with all that is known of who talks in it. */
export interface Talk extends VoiceActivity {
  samples: Float32Array;
  /** Missing if there is no segmenter. */
  talkers?: Talkers;
}

function split(levels: Float32Array, span: Span): Span[] {
  if (span.end - span.start <= MAX_PHRASE_FRAMES) return [span];
  return splitInTwo(levels, span, MIN_PHRASE_FRAMES).flatMap((half) => split(levels, half));
}

/** The frames that best show the voice of a phrase: those without pauses, and without anyone else. */
function framesToEmbed({ speech, talkers }: Talk, { start, end, talker }: Turn): number[] {
  const isWithin = (frame: number): boolean => frame >= start && frame < end;
  const spoken = [...speech.keys()].filter((frame) => speech[frame]);
  const alone = spoken.filter((frame) => talkers?.[frame]?.length === 1 && talkers[frame][0] === talker);
  if (alone.length < MIN_PHRASE_FRAMES) return spoken.filter(isWithin);
  const distance = (frame: number): number => Math.max(0, start - frame, frame + 1 - end);
  const wanted = Math.max(AMPLE_SPEECH_FRAMES, alone.filter(isWithin).length);
  const nearest = alone.sort((a, b) => distance(a) - distance(b)).slice(0, wanted);
  return nearest.sort((a, b) => a - b);
}

function join(samples: Float32Array, frames: number[]): Float32Array {
  const joined = new Float32Array(frames.length * FRAME_SAMPLES);
  for (const [index, start] of frames.entries()) {
    joined.set(samplesIn(samples, { start, end: start + 1 }), index * FRAME_SAMPLES);
  }
  return joined;
}

/** Splits a turn at quiet points into phrases, which are short enough to be one person's. Times are in frames. */
export function findPhrases(talk: Talk, turn: Turn, embed: VoiceEmbedder): (Span & Voice)[] {
  const { samples, speech, levels } = talk;
  if (countSpeech(speech, turn) < MIN_SPEECH_FRAMES) return [];
  return split(levels, { start: speech.indexOf(1, turn.start), end: speech.lastIndexOf(1, turn.end - 1) + 1 })
    .filter((span) => countSpeech(speech, span) >= MIN_SPEECH_FRAMES)
    .map((span) => ({
      ...span,
      embedding: embed(join(samples, framesToEmbed(talk, { ...turn, ...span }))),
      seconds: toSeconds(countSpeech(speech, span)),
    }));
}
