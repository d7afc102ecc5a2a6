// Whisper's log-mel spectrogram, as a part of the encoder's graph.
import { SAMPLE_RATE } from '../../protocol/limits.ts';
import type { GraphBuilder } from '../onnx/graph-builder.ts';

const WINDOW = 400;
const HOP = 160;
const BINS = WINDOW / 2 + 1;
/** In powers of ten below the loudest value. */
const DYNAMIC_RANGE = 8;

// Slaney's mel scale is linear up to 1,000 Hz, and logarithmic above.
const KNEE = { hertz: 1000, mel: 15 };
const LOG_STEP = Math.log(6.4) / 27;
const MAX_MEL = KNEE.mel + Math.log(SAMPLE_RATE / 2 / KNEE.hertz) / LOG_STEP;

function toHertz(mel: number): number {
  return mel < KNEE.mel ? (KNEE.hertz * mel) / KNEE.mel : KNEE.hertz * Math.exp(LOG_STEP * (mel - KNEE.mel));
}

/** A triangle of unit area for each band. */
function melFilters(bands: number): Float32Array {
  const edge = (index: number): number => toHertz((index * MAX_MEL) / (bands + 1));
  return Float32Array.from({ length: bands * BINS }, (_, i) => {
    const band = Math.floor(i / BINS);
    const [low, peak, high] = [edge(band), edge(band + 1), edge(band + 2)];
    const hertz = ((i % BINS) * SAMPLE_RATE) / WINDOW;
    return (Math.max(0, Math.min((hertz - low) / (peak - low), (high - hertz) / (high - peak))) * 2) / (high - low);
  });
}

/** A cosine for each bin and then a sine for each, under a Hann window. */
function fourierBasis(): Float32Array {
  return Float32Array.from({ length: 2 * BINS * WINDOW }, (_, i) => {
    const [row, angle] = [Math.floor(i / WINDOW), (2 * Math.PI * (i % WINDOW)) / WINDOW];
    const wave = row < BINS ? Math.cos(row * angle) : Math.sin((row - BINS) * angle);
    return (wave * (1 - Math.cos(angle))) / 2;
  });
}

/** Gives `[1, bands, frames]`, with a frame for each 10 ms. */
export function logMel(graph: GraphBuilder, samples: string, bands: number): string {
  const margins = graph.integers(0, 0, WINDOW / 2, 0, 0, WINDOW / 2 - 1);
  const padded = graph.op('Pad', [graph.reshape(samples, 1, 1, -1), margins], { mode: 'reflect' });
  const parts = graph.op('Conv', [padded, graph.constant([2 * BINS, 1, WINDOW], fourierBasis())], { strides: [HOP] });
  const squares = graph.reshape(graph.op('Mul', [parts, parts]), 2, BINS, -1);
  const power = graph.op('ReduceSum', [squares, graph.integers(0)]);
  const mel = graph.op('MatMul', [graph.constant([bands, BINS], melFilters(bands)), power]);
  const withNumber = (type: string, value: string, number: number): string =>
    graph.op(type, [value, graph.floats([number])]);
  const decades = withNumber('Mul', graph.op('Log', [withNumber('Max', mel, 1e-10)]), Math.LOG10E);
  const floor = withNumber('Sub', graph.op('ReduceMax', [decades]), DYNAMIC_RANGE);
  return withNumber('Add', withNumber('Div', graph.op('Max', [decades, floor]), 4), 1);
}
