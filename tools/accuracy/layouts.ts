// Makes two people's talk into the channels that phone systems, screen recorders and stereo microphones write.
import { SAMPLE_RATE } from '../../src/protocol/limits.ts';
import type { Segment } from '../../src/protocol/transcripts.ts';
import { wavHeader } from '../../src/server/audio/pcm.ts';
import { seededRandom } from '../random.ts';
import { echoOf, loudnessOf } from './loudspeaker.ts';

type Sound = Float32Array;

export interface Layout {
  /** How many sounds are to be read. */
  parties: number;
  /** The second person's turns come this much later, so that they fall on the first's. */
  lateSeconds?: number;
  channels(a: Sound, b: Sound): Sound[];
}

const LOUDNESS = 0.04;

function at(decibels: number, sound: Sound, milliseconds = 0): Sound {
  const [gain, delay] = [10 ** (decibels / 20), Math.round((milliseconds * SAMPLE_RATE) / 1000)];
  return sound.map((_, i) => gain * (sound[i - delay] ?? 0));
}

function sum(first: Sound, ...others: Sound[]): Sound {
  return first.map((sample, i) => others.reduce((total, other) => total + (other[i] ?? 0), sample));
}

/** Each channel gets noise of its own, this many dB below the usual speech. */
function hissing(decibels: number, ...channels: Sound[]): Sound[] {
  const [random, size] = [seededRandom(7), Math.sqrt(3) * LOUDNESS * 10 ** (decibels / 20)];
  return channels.map((channel) => channel.map((sample) => sample + random(-size, size)));
}

function inRoom(level: number, sound: Sound, milliseconds: number, drift = 0): Sound {
  return echoOf(sound, { milliseconds, level, drift }, LOUDNESS, seededRandom(20_250 + milliseconds));
}

function silentOutside(from: number, to: number, sound: Sound): Sound {
  return sound.map((sample, i) => (i >= from * sound.length && i < to * sound.length ? sample : 0));
}

export const LAYOUTS: Record<string, Layout> = {
  'a call': { parties: 2, channels: (a, b) => hissing(-30, a, b) },
  'a call, one side 35 dB down': { parties: 2, channels: (a, b) => hissing(-60, a, at(-35, b)) },
  'a call, both at once': { parties: 2, lateSeconds: 4, channels: (a, b) => hissing(-30, a, b) },
  'a call that leaks both ways, both at once': {
    parties: 2,
    lateSeconds: 4,
    channels: (a, b) => hissing(-55, sum(a, at(-30, b)), sum(b, at(-30, a))),
  },
  'a call that echoes both ways': {
    parties: 2,
    channels: (a, b) => hissing(-45, sum(a, at(-20, b, 180)), sum(b, at(-20, a, 260))),
  },
  'a microphone that hears the loudspeakers': {
    parties: 2,
    channels: (a, b) => [...hissing(-40, sum(a, inRoom(0, b, 120, 30))), b],
  },
  'a microphone each, in one room': {
    parties: 2,
    channels: (a, b) => hissing(-45, sum(a, inRoom(-20, b, 5)), sum(b, inRoom(-20, a, 6))),
  },
  'a mix, and each of its parts': { parties: 2, channels: (a, b) => [sum(a, b), sum(a, b), a, a, b, b] },
  'a mix, and the microphone in it': { parties: 2, channels: (a, b) => [sum(a, b), ...hissing(-40, a)] },
  'the same sound twice': { parties: 1, channels: (a, b) => [sum(a, b), at(-3, sum(a, b))] },
  'the same sound, 120 ms apart': { parties: 1, channels: (a, b) => [sum(a, b), at(0, sum(a, b), 120)] },
  'two recorders, 3 s apart': {
    parties: 1,
    channels: (a, b) => hissing(-35, inRoom(-8, sum(a, b), 3000, 60), sum(a, b)),
  },
  'a second track that starts late': {
    parties: 1,
    channels: (a, b) => [sum(a, b), silentOutside(0.3, 1, at(0, sum(a, b), 80))],
  },
  'a channel that drops out': {
    parties: 1,
    channels: (a, b) => [sum(a, b), sum(silentOutside(0, 0.3, sum(a, b)), silentOutside(0.4, 1, sum(a, b)))],
  },
  'stereo of one room': {
    parties: 1,
    channels: (a, b) => hissing(-35, sum(inRoom(3, a, 1), inRoom(-4, b, 4)), sum(inRoom(-4, a, 3), inRoom(3, b, 2))),
  },
  'one side dead': { parties: 1, channels: (a, b) => hissing(-35, at(-200, a), sum(a, b)) },
};

export interface Talk {
  sides: [Sound, Sound];
  /** The turns of each side. */
  turns: [Segment[], Segment[]];
}

/** The first speaker of a recording in which people take turns, and everybody else, equally loud. */
export function toSides(samples: Sound, all: Segment[], lateSeconds = 0): Talk {
  const toSample = (seconds: number): number => Math.round(seconds * SAMPLE_RATE);
  function sideOf(turns: Segment[], shift: number): Sound {
    const side = new Float32Array(samples.length + toSample(lateSeconds));
    for (const { start, end } of turns)
      side.set(samples.subarray(toSample(start), toSample(end)), toSample(start + shift));
    const gain = LOUDNESS / loudnessOf(side);
    return side.map((sample) => gain * sample);
  }
  const first = all.filter(({ speaker }) => speaker === all[0]?.speaker);
  const others = all.filter((turn) => !first.includes(turn));
  const moved = others.map((turn) => ({ ...turn, start: turn.start + lateSeconds, end: turn.end + lateSeconds }));
  return { sides: [sideOf(first, 0), sideOf(others, lateSeconds)], turns: [first, moved] };
}

/** As a WAV file of 16 bits. */
export function toWav(channels: Sound[]): Buffer {
  const frames = channels[0]?.length ?? 0;
  const data = Buffer.alloc(2 * channels.length * frames);
  for (const [index, channel] of channels.entries()) {
    for (let i = 0; i < frames; i++) {
      const sample = Math.round(32_767 * Math.max(-1, Math.min(1, channel[i] ?? 0)));
      data.writeInt16LE(sample, 2 * (i * channels.length + index));
    }
  }
  return Buffer.concat([wavHeader(data.length, channels.length), data]);
}
