import { setTimeout } from 'node:timers/promises';
import { SAMPLE_RATE } from '../../src/protocol/limits.ts';
import type { Segment } from '../../src/protocol/transcripts.ts';
import { toIntegers } from '../../src/speech/signal/frames.ts';
import type { OpenTracks, TrackSamples } from '../../src/speech/types.ts';
import { seededRandom } from '../random.ts';
import { type Echo, echoOf, loudnessOf } from './loudspeaker.ts';

export interface Setting {
  /** Absent with headphones. */
  echo?: Echo;
  /** The microphone's noise, in dB over the user's loudness. */
  noise?: number;
  /** Moves the user's turns this much later, so that they fall on the others'. */
  lateSeconds?: number;
}

export interface Call extends Required<TrackSamples> {
  user: Segment[];
  remote: Segment[];
}

/** Leaves room for an echo that is louder than the user. */
const USER_LOUDNESS = 0.02;

/** Turns a recording of people who take turns into a call, with `userName` at the microphone. */
export function makeCall(samples: Float32Array, turns: Segment[], userName: string, setting: Setting): Call {
  const { echo, noise = -40, lateSeconds = 0 } = setting;
  const random = seededRandom(20_250 + (echo?.milliseconds ?? 0));
  const toSample = (seconds: number): number => Math.round(seconds * SAMPLE_RATE);
  const length = samples.length + toSample(lateSeconds);
  const trackOf = (own: Segment[], shift: number): Float32Array => {
    const track = new Float32Array(length);
    for (const { start, end } of own)
      track.set(samples.subarray(toSample(start), toSample(end)), toSample(start) + shift);
    return track;
  };
  const user = turns.filter(({ speaker }) => speaker === userName);
  const remote = turns.filter(({ speaker }) => speaker !== userName);
  const [voice, system] = [trackOf(user, toSample(lateSeconds)), trackOf(remote, 0)];
  const gain = USER_LOUDNESS / (loudnessOf(voice) || 1);
  const leaked = echo && echoOf(system, echo, USER_LOUDNESS, random);
  const hiss = Math.sqrt(3) * USER_LOUDNESS * 10 ** (noise / 20);
  const mic = voice.map((sample, i) => gain * sample + (leaked?.[i] ?? 0) + random(-hiss, hiss));
  return {
    length,
    mic: toIntegers(mic),
    system: toIntegers(system),
    user: user.map((turn) => ({ ...turn, start: turn.start + lateSeconds, end: turn.end + lateSeconds })),
    remote,
  };
}

/** Longer than the engine waits before it takes a stream to be live. */
const LIVE_GAP_MILLISECONDS = 35;

/** `live` is handled as real time would be, a second at once, but takes far less long. */
export function openCall(call: TrackSamples, pace: 'live' | 'backlog'): OpenTracks {
  return async function* (from) {
    const size = (pace === 'live' ? 1 : 16) * SAMPLE_RATE;
    for (let start = from; start < call.length; start += size) {
      const end = Math.min(call.length, start + size);
      if (pace === 'live') await setTimeout(LIVE_GAP_MILLISECONDS);
      yield { length: end - start, mic: call.mic?.subarray(start, end), system: call.system?.subarray(start, end) };
    }
  };
}
