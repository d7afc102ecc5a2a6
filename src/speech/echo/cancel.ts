import { FRAME_SAMPLES, toFloats, toFrames, toIntegers } from '../signal/frames.ts';
import { energyOf } from '../signal/spectrum.ts';
import { findDelay } from './delay.ts';
import { difference, estimateEcho, HEADROOM, unknownPath } from './filter.ts';
import { judgeFrames, newGate, silenceEcho, type Verdict } from './gate.ts';
import { type EchoInput, type EchoOutput, type EchoState, HISTORY } from './types.ts';

const MAX_STEP_FRAMES = toFrames(1.2);
/** A filter that leaves less than this share of the microphone's energy is not questioned. */
const WELL_CANCELLED = 0.15;
/** A new filter is fitted to the very audio that it is judged on, so at the same delay it must do much better. */
const MUCH_BETTER = 0.3;
/** A filter that adds to the microphone is dropped: the echo has gone. */
const HARMFUL = 1.2;
const TRAINING_PASSES = 2;
const EMPHASIS = 0.9;

interface Attempt {
  state: EchoState;
  echo: Float32Array;
  /** The energy that is left. */
  left: number;
}

/** Speech is mostly bass, which would swamp the other frequencies in the filter. */
function emphasised(samples: Float32Array): Float32Array {
  const result = new Float32Array(samples.length);
  for (let i = 1; i < result.length; i++) result[i] = (samples[i] ?? 0) - EMPHASIS * (samples[i - 1] ?? 0);
  return result;
}

function undoEmphasis(samples: Float32Array): void {
  for (let i = 1; i < samples.length; i++) samples[i] = (samples[i] ?? 0) + EMPHASIS * (samples[i - 1] ?? 0);
}

function attempt(state: EchoState, mic: Float32Array, system: Float32Array): Attempt {
  const echo = estimateEcho(state.path, mic, system);
  return { state, echo, left: energyOf(difference(mic, echo)) };
}

function startAfresh(delay: number, drift: number, mic: Float32Array, system: Float32Array): Attempt {
  const played = energyOf(system.subarray(HISTORY - delay, HISTORY - delay + mic.length));
  const gain = energyOf(mic) / Math.max(played, energyOf(system) / 100);
  const path = unknownPath(delay, drift, gain);
  for (let count = 0; count < TRAINING_PASSES; count++) {
    // Only the weights are kept: hearing the same audio twice is no reason to be surer.
    const taps = path.taps.map(({ weights, doubts }) => ({ weights, doubts: doubts.slice() }));
    estimateEcho({ ...path, taps }, mic, system);
  }
  return attempt({ path, gate: newGate() }, mic, system);
}

/** Goes on with the known path, unless a new one explains the microphone better. */
function bestAttempt(state: EchoState | undefined, mic: Float32Array, system: Float32Array): Attempt | undefined {
  const known = state && attempt(state, mic, system);
  if (known && known.left <= WELL_CANCELLED * energyOf(mic)) return known;
  const delay = findDelay(mic, system);
  if (delay === undefined) return known && known.left < HARMFUL * energyOf(mic) ? known : undefined;
  const fresh = startAfresh(delay, state?.path.drift ?? 0, mic, system);
  if (!known) return fresh;
  const hasMoved = Math.abs(delay - known.state.path.delay) > HEADROOM;
  return fresh.left < known.left * (hasMoved ? 0.7 : MUCH_BETTER) ? fresh : known;
}

/** Takes the system track's echo out of the microphone. Until an echo is found, the microphone is left as it is. */
export function cancelEcho(input: EchoInput): EchoOutput {
  const original = toFloats(input.mic);
  const [mic, system] = [emphasised(original), emphasised(toFloats(input.system))];
  const frames = mic.length / FRAME_SAMPLES;
  const stepSamples = Math.ceil(frames / Math.ceil(frames / MAX_STEP_FRAMES)) * FRAME_SAMPLES;
  const echo = new Float32Array(mic.length);
  const verdicts: Verdict[] = [];
  let { state } = input;
  for (let start = 0; start < mic.length; start += stepSamples) {
    const heard = mic.subarray(start, start + stepSamples);
    const best = bestAttempt(state, heard, system.subarray(start, start + HISTORY + heard.length));
    state = best?.state;
    if (best) {
      echo.set(best.echo, start);
      verdicts.push(...judgeFrames(best.state.gate, difference(heard, best.echo), best.echo));
    } else {
      verdicts.push(...new Array<Verdict>(heard.length / FRAME_SAMPLES).fill('harmless'));
    }
  }
  undoEmphasis(echo);
  const rest = difference(original, echo);
  silenceEcho(rest, verdicts);
  return { mic: toIntegers(rest), state };
}
