// Silences a channel wherever it holds only what has leaked in from others. The detector would amplify the faintest leak.
import { FRAME_SAMPLES, samplesIn, toFrames } from '../signal/frames.ts';
import { type Channel, DIGITAL_SILENCE, ringingOf } from './channel.ts';
import { addFaded } from './mixdown.ts';
import type { Bleed } from './pair.ts';
import { sharedDifference } from './shared-sound.ts';

/** In dB. */
const ABOVE_NOISE = 6;
const MIN_SOUND_FRAMES = toFrames(0.1);
const [OPEN_BEFORE, OPEN_AFTER] = [toFrames(0.2), toFrames(0.35)];

export type Source = Bleed & { channel: Channel };

/** Catches a sound that is in both at unusual levels, such as an announcement to both parties of a call. */
function isSourcesSound(target: Channel, { channel, lag, middle }: Source, frame: number): boolean {
  return (sharedDifference(channel, target, lag, frame) ?? Number.POSITIVE_INFINITY) < middle;
}

/** Gives 1 for each frame in or near the target's own sound. */
export function findOwnFrames(target: Channel, sources: Source[]): Uint8Array {
  const ringing = sources.map(({ channel }) => ringingOf(channel));
  function isOwn(level: number, frame: number): boolean {
    if (level < target.noise + ABOVE_NOISE) return false;
    return sources.every((source, index) => {
      const moment = frame - source.lag;
      const heard = moment < 0 ? DIGITAL_SILENCE : ringing[index]?.[moment];
      // A source that lags behind has yet to be heard here. If it is loud in the target, this is most likely its sound.
      if (heard === undefined) return source.most < 0;
      return heard <= DIGITAL_SILENCE || (level - heard > source.most && !isSourcesSound(target, source, frame));
    });
  }
  const open = new Uint8Array(target.levels.length);
  let run = 0;
  for (const [frame, level] of target.levels.entries()) {
    run = isOwn(level, frame) ? run + 1 : 0;
    if (run >= MIN_SOUND_FRAMES) open.fill(1, Math.max(0, frame - MIN_SOUND_FRAMES - OPEN_BEFORE), frame + OPEN_AFTER);
  }
  return open;
}

/** The samples of the frames from `first` on. */
export function gated({ samples }: Channel, open: Uint8Array | undefined, first: number): Float32Array {
  const step = samples.subarray(first * FRAME_SAMPLES);
  if (!open) return step;
  const result = new Float32Array(step.length);
  for (const [start, gain] of open.subarray(first).entries()) {
    const [frame, before = gain] = [{ start, end: start + 1 }, open[first + start - 1]];
    if (gain || before) addFaded(samplesIn(result, frame), samplesIn(step, frame), before, gain);
  }
  return result;
}
