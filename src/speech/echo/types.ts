import { FRAME_SAMPLES, toFrames } from '../signal/frames.ts';
import type { Spectrum } from '../signal/spectrum.ts';

export const MAX_DELAY_SAMPLES = toFrames(0.6) * FRAME_SAMPLES;
/** How much of a room's ringing is modelled, in frames. */
export const TAPS = 8;
/** How much earlier system audio an echo can come from, in samples. */
export const HISTORY = MAX_DELAY_SAMPLES + TAPS * FRAME_SAMPLES;

/** What the way from loudspeaker to microphone does to one frame's worth of delays. */
export interface Tap {
  weights: Spectrum;
  /** The variance of each weight. */
  doubts: Float32Array;
}

export interface EchoPath {
  /** Samples until the strongest arrival. */
  delay: number;
  /** Samples by which the delay grows in a frame. */
  drift: number;
  taps: Tap[];
}

/** Powers are by band. */
export interface GateState {
  noise: Float32Array;
  /** The echo of late, dying away as a room would let it. */
  ringing: Float32Array;
  /** The share of the echo that the filter usually leaves. */
  leak: Float32Array;
  evidence: number;
  framesSinceUser: number;
  framesSinceEcho: number;
}

/** All that is known of a meeting's echo. It travels with each task, so that any worker can take the next. */
export interface EchoState {
  path: EchoPath;
  gate: GateState;
}

export interface EchoInput {
  /** Whole frames. */
  mic: Int16Array;
  /** The same frames, after `HISTORY` earlier samples. */
  system: Int16Array;
  /** Absent until an echo has been found. */
  state?: EchoState;
}

export type EchoOutput = Omit<EchoInput, 'system'>;
