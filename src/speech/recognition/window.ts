// A window is the regions that a recogniser hears at once, end to end without the silence between them.
import type { Word } from '../../protocol/transcripts.ts';
import type { SpeechRegion, VoiceActivity } from '../signal/activity.ts';
import { FRAME_SAMPLES, toFloats, toSeconds } from '../signal/frames.ts';
import { moveWords, type TimedText } from './words.ts';

export interface Window extends VoiceActivity {
  samples: Float32Array;
  /** For each region: the frame of the window at which it begins, and that of the recording. */
  places: { inWindow: number; inRecording: number; frames: number }[];
}

export function toWindow(regions: SpeechRegion[]): Window {
  const frames = regions.reduce((sum, { speech }) => sum + speech.length, 0);
  const window: Window = {
    samples: new Float32Array(frames * FRAME_SAMPLES),
    speech: new Uint8Array(frames),
    levels: new Float32Array(frames),
    places: [],
  };
  let inWindow = 0;
  for (const { start, samples, speech, levels } of regions) {
    window.samples.set(toFloats(samples), inWindow * FRAME_SAMPLES);
    window.speech.set(speech, inWindow);
    window.levels.set(levels, inWindow);
    window.places.push({ inWindow, inRecording: start, frames: speech.length });
    inWindow += speech.length;
  }
  return window;
}

/** From seconds of the window to seconds of the recording. A word lies in the region that holds its middle. */
export function inRecording({ places }: Window, { text, words }: TimedText): TimedText {
  const moved = moveWords(words, (seconds, { start, end }) => {
    const place = places.findLast(({ inWindow }) => 2 * toSeconds(inWindow) <= start + end);
    const { inWindow = 0, inRecording = 0, frames = 0 } = place ?? {};
    return toSeconds(inRecording) + Math.min(toSeconds(frames), Math.max(0, seconds - toSeconds(inWindow)));
  });
  return { text, words: moved };
}

/** The other way. */
export function inWindow({ places }: Window, words: Word[]): Word[] {
  return moveWords(words, (seconds, { start, end }) => {
    const place = places.findLast((one) => 2 * toSeconds(one.inRecording) <= start + end);
    return seconds + toSeconds((place?.inWindow ?? 0) - (place?.inRecording ?? 0));
  });
}
