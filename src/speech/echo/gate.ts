// No filter removes all of an echo, and the detector would amplify what is left. So while there is echo, the
// microphone is silenced unless it holds clearly more than the filter usually leaves.
import { FRAME_SAMPLES, samplesIn, toFrames } from '../signal/frames.ts';
import { Fourier, powerAt, tapered } from '../signal/spectrum.ts';
import type { GateState } from './types.ts';

// Bands of 125 Hz, from 125 Hz to about 4 kHz.
const BANDS = 32;
const BAND_BINS = 4;
const MIN_NOISE_POWER = 1e-7;
/** What is left of a sound's power after a frame, in a lively room. */
const RINGING = 0.5;
/** A loudspeaker's distortion spreads this share of the echo over all bands. */
const SPREAD = 0.1;
const [MIN_LEAK, FIRST_LEAK, MAX_LEAK] = [0.003, 0.3, 2];
/** How many times the expected power a band must hold to speak for the user. */
const MARGIN = 5;
/** The share of bands that must do so, over a few frames. */
const ENOUGH_EVIDENCE = 0.2;
const OPEN_BEFORE = toFrames(0.25);
const OPEN_AFTER = toFrames(0.4);
const ECHO_LINGERS = toFrames(0.6);

const fourier = new Fourier(FRAME_SAMPLES);
const spectrum = new Float32Array(2 * fourier.bins);

/** A gate for an echo of which nothing is known yet. */
export function newGate(): GateState {
  const filled = (value: number): Float32Array => new Float32Array(BANDS).fill(value);
  return {
    noise: filled(1),
    ringing: filled(0),
    leak: filled(FIRST_LEAK),
    evidence: 0,
    framesSinceUser: OPEN_AFTER,
    framesSinceEcho: ECHO_LINGERS,
  };
}

function bandPowers(frame: Float32Array): Float32Array {
  fourier.forward(tapered(frame, FRAME_SAMPLES / 4), 0, spectrum);
  const powers = new Float32Array(BANDS);
  for (let band = 0; band < BANDS; band++) {
    let sum = 0;
    for (let bin = 0; bin < BAND_BINS; bin++) sum += powerAt(spectrum, (band + 1) * BAND_BINS + bin);
    powers[band] = sum;
  }
  return powers;
}

function total(powers: Float32Array): number {
  return powers.reduce((sum, power) => sum + power, 0);
}

/** Falls quickly and rises slowly, so it stays near the level between words. */
function nextNoise(noise: number, power: number): number {
  return Math.max(
    MIN_NOISE_POWER,
    power < noise ? noise ** 0.85 * Math.max(power, noise / 1000) ** 0.15 : noise * 1.02,
  );
}

/** Settles where one frame in five leaks more. The user's voice must not pass for leakage. */
function nextLeak(leak: number, seen: number, isUserTalking: boolean): number {
  const rise = isUserTalking ? 1.01 : 1.2;
  return Math.min(MAX_LEAK, Math.max(MIN_LEAK, leak * (seen > leak ? rise : 0.955)));
}

function observe(gate: GateState, rest: Float32Array, echo: Float32Array): void {
  const spread = (SPREAD * total(echo)) / BANDS;
  let votes = 0;
  for (let band = 0; band < BANDS; band++) {
    const power = rest[band] ?? 0;
    const ringing = Math.max((echo[band] ?? 0) + spread, RINGING * (gate.ringing[band] ?? 0));
    const noise = nextNoise(gate.noise[band] ?? 0, power);
    const leak = gate.leak[band] ?? 0;
    if (power > MARGIN * (leak * ringing + 2 * noise)) votes++;
    if (ringing > 4 * noise) gate.leak[band] = nextLeak(leak, power / ringing, gate.framesSinceUser < OPEN_AFTER);
    gate.ringing[band] = ringing;
    gate.noise[band] = noise;
  }
  gate.evidence += 0.3 * (votes / BANDS - gate.evidence);
  gate.framesSinceUser = gate.evidence > ENOUGH_EVIDENCE ? 0 : gate.framesSinceUser + 1;
  gate.framesSinceEcho = total(gate.ringing) > total(gate.noise) / 4 ? 0 : gate.framesSinceEcho + 1;
}

/** What a frame holds. The gate opens a little before each `user`. */
export type Verdict = 'user' | 'echo' | 'harmless';

/** `rest` is the microphone without `echo`. */
export function judgeFrames(gate: GateState, rest: Float32Array, echo: Float32Array): Verdict[] {
  return Array.from({ length: rest.length / FRAME_SAMPLES }, (_, start) => {
    const frame = { start, end: start + 1 };
    observe(gate, bandPowers(samplesIn(rest, frame)), bandPowers(samplesIn(echo, frame)));
    if (gate.framesSinceUser < OPEN_AFTER) return 'user';
    return gate.framesSinceEcho < ECHO_LINGERS ? 'echo' : 'harmless';
  });
}

export function silenceEcho(samples: Float32Array, verdicts: Verdict[]): void {
  for (const [start, verdict] of verdicts.entries()) {
    if (verdict !== 'echo' || verdicts.slice(start, start + OPEN_BEFORE).includes('user')) continue;
    samplesIn(samples, { start, end: start + 1 }).fill(0);
  }
}
