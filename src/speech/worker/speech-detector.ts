import { BUILT_IN_MODEL_FILES } from '../models/built-in-files.ts';
import { Session, Tensor, withTensors } from '../onnx/runtime.ts';
import type { VoiceActivity } from '../signal/activity.ts';
import { frameLevels } from '../signal/frames.ts';
import { levelOut } from '../signal/loudness.ts';

/** Speech begins with frames above the first probability, and lasts until frames fall below the second. */
const [BEGINS_ABOVE, ENDS_BELOW] = [0.5, 0.35];
/** A change counts once it has lasted for so many frames. */
const CONFIRMING_FRAMES = 4;
/** The model misses the fading end of a word. */
const TRAILING_FRAMES = 2;

export type SpeechDetector = (samples: Float32Array) => VoiceActivity;

/** Gives 1 for each of `length` frames that is speech. */
export function markSpeech(probabilities: Float32Array, length: number): Uint8Array {
  const speech = new Uint8Array(length);
  let start: number | undefined;
  let changingSince: number | undefined;
  for (const [frame, probability] of probabilities.entries()) {
    const isSpeaking = start !== undefined;
    if (probability > BEGINS_ABOVE === isSpeaking) changingSince = undefined;
    else if (!isSpeaking || probability <= ENDS_BELOW) {
      changingSince ??= frame;
      if (frame - changingSince < CONFIRMING_FRAMES) continue;
      if (isSpeaking) speech.fill(1, start, changingSince + TRAILING_FRAMES);
      start = isSpeaking ? undefined : changingSince;
      changingSince = undefined;
    }
  }
  return start === undefined ? speech : speech.fill(1, start);
}

/** The detector keeps nothing between calls, so any worker can take any stream's next block. */
export function loadSpeechDetector(): SpeechDetector {
  const session = new Session(BUILT_IN_MODEL_FILES.speechDetector);
  return (samples) => {
    const levels = frameLevels(samples);
    const outputs = withTensors([Tensor.ofFloats(levelOut(samples, levels))], (inputs) => session.run(inputs));
    return { speech: withTensors(outputs, ([chances]) => markSpeech(chances.floats(), levels.length)), levels };
  };
}
