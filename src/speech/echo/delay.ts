import { SAMPLE_RATE } from '../../protocol/limits.ts';
import { FRAME_SAMPLES } from '../signal/frames.ts';
import { addProduct, energyOf, Fourier, powerAt, tapered } from '../signal/spectrum.ts';
import { MAX_DELAY_SAMPLES } from './types.ts';

const SIZE = 32_768;
const [LOWEST_HERTZ, HIGHEST_HERTZ] = [150, 5000];
/** In standard deviations. Unrelated sounds reach 8, and an echo 15 or more. */
const CLEAR_PEAK = 12;

const fourier = new Fourier(SIZE);

/**
 * The samples by which `mic`, of up to 1.4 s, lags `system`, if it clearly does. The two end together. This is
 * cross-correlation with every frequency given the same weight (GCC-PHAT).
 */
export function findDelay(mic: Float32Array, system: Float32Array): number | undefined {
  const heard = fourier.forward(tapered(mic, Math.min(4 * FRAME_SAMPLES, mic.length / 2)), MAX_DELAY_SAMPLES);
  const played = fourier.forward(tapered(system.subarray(-mic.length - MAX_DELAY_SAMPLES), FRAME_SAMPLES / 2));
  const cross = addProduct(new Float32Array(heard.length), heard, played, -1);
  for (let bin = 0; bin < fourier.bins; bin++) {
    const hertz = (bin * SAMPLE_RATE) / SIZE;
    const size = Math.sqrt(powerAt(cross, bin));
    const weight = size > 0 && hertz > LOWEST_HERTZ && hertz < HIGHEST_HERTZ ? 1 / size : 0;
    cross[2 * bin] = (cross[2 * bin] ?? 0) * weight;
    cross[2 * bin + 1] = (cross[2 * bin + 1] ?? 0) * weight;
  }
  const byDelay = fourier.inverse(cross).subarray(0, MAX_DELAY_SAMPLES);
  let best = 0;
  for (let delay = 0; delay < MAX_DELAY_SAMPLES; delay++) {
    if (Math.abs(byDelay[delay] ?? 0) > Math.abs(byDelay[best] ?? 0)) best = delay;
  }
  const deviation = Math.sqrt(energyOf(byDelay) / MAX_DELAY_SAMPLES);
  return Math.abs(byDelay[best] ?? 0) > CLEAR_PEAK * deviation ? best : undefined;
}
