import { Matrix } from 'ml-matrix';
import { BANDS, type GraphBuilder } from './graph.ts';

export const CEPSTRA = 60;
/** Loudness and the lowest cepstra tell the kind of sound: vowel, hiss, hum or near silence. */
export const SOUND_VALUES = 7;
/** In the lowest bands, what the smooth cepstra leave over is the harmonics of the pitch. */
export const PITCH_BANDS = 24;
const SMOOTH_CEPSTRA = 14;
const CEPSTRA_FOR_EACH_SOUND = 24;
const CORRELATED_CEPSTRA = 16;
const MOVING_CEPSTRA = 30;
/** A kind of sound that fills less than this share of a phrase leans on the phrase's mean. */
const RARE_SHARE = 0.02;
const SOUND_SOFTNESS = 3;
const PITCH_SOFTNESS = 0.08;
/** A frame's harmonics count by its power raised to this. */
const LOUDNESS_POWER = 0.4;

/** Typical frames, one a row. */
export interface Codebooks {
  sounds: Matrix;
  pitches: Matrix;
}

/** Columns `first` up to `end` of the orthonormal cosine transform. */
function cosines(first: number, end: number): Matrix {
  const cosine = (band: number, k: number): number => Math.cos((Math.PI * (band + 0.5) * k) / BANDS);
  const columns = Array.from({ length: end - first }, (_, i) =>
    Array.from({ length: BANDS }, (_, band) => cosine(band, first + i) * Math.sqrt((first + i === 0 ? 1 : 2) / BANDS)),
  );
  return new Matrix(columns).transpose();
}

/** Takes from each of the first `bands` what the smooth cepstra leave over. */
function ripple(graph: GraphBuilder, bands: number): string {
  const fine = cosines(SMOOTH_CEPSTRA, BANDS);
  const toBands = fine.subMatrix(0, bands - 1, 0, fine.columns - 1).transpose();
  return graph.op('MatMul', [graph.filterbanks, fine.mmul(toBands)]);
}

/** For each frame, what the two codebooks are matched against. */
export function describeFrames(graph: GraphBuilder): { sound: string; pitch: string } {
  const { filterbanks } = graph;
  const levelled = graph.op('Sub', [filterbanks, graph.mean(graph.mean(filterbanks, 'values'), 'frames')]);
  const sound = graph.op('MatMul', [levelled, cosines(0, SOUND_VALUES).mul(1 / 3)]);
  const harmonics = ripple(graph, PITCH_BANDS);
  const power = graph.op('ReduceSumSquare', [harmonics], { axes: [2] });
  return { sound, pitch: graph.op('Div', [harmonics, graph.op('Sqrt', [graph.op('Add', [power, 4])])]) };
}

/** How much each frame belongs to each entry of the codebook. */
function memberships(graph: GraphBuilder, frames: string, codebook: Matrix, softness: number): string {
  const halfSquares = Matrix.rowVector(Matrix.pow(codebook, 2).sum('row')).div(2);
  const closeness = graph.op('Sub', [graph.op('MatMul', [frames, codebook.transpose()]), halfSquares]);
  return graph.op('Softmax', [graph.op('Div', [closeness, softness])], { axis: 2 });
}

function centred(graph: GraphBuilder, values: string): string {
  return graph.op('Sub', [values, graph.mean(values, 'frames')]);
}

function variance(graph: GraphBuilder, values: string): string {
  const offsets = centred(graph, values);
  return graph.mean(graph.op('Mul', [offsets, offsets]), 'frames');
}

function cepstra(graph: GraphBuilder, count: number): string {
  return graph.op('MatMul', [graph.filterbanks, cosines(1, count + 1)]);
}

/** How each kind of sound differs from the phrase's mean spectrum. */
function offsetsByKind(graph: GraphBuilder, kinds: string, frames: string): string {
  const weights = graph.op('Div', [kinds, graph.op('Add', [graph.mean(kinds, 'frames'), RARE_SHARE])]);
  return graph.op('Div', [graph.sumProducts(weights, centred(graph, cepstra(graph, CEPSTRA_FOR_EACH_SOUND))), frames]);
}

const CORRELATED_PAIRS = Array.from({ length: CORRELATED_CEPSTRA ** 2 }, (_, i) => i).filter(
  (i) => i % CORRELATED_CEPSTRA > i / CORRELATED_CEPSTRA,
);

/** Which cepstra move together. */
function correlations(graph: GraphBuilder, frames: string): string {
  const values = cepstra(graph, CORRELATED_CEPSTRA);
  const spread = graph.op('Sqrt', [graph.op('Add', [variance(graph, values), 1])]);
  const scaled = graph.op('Div', [centred(graph, values), spread]);
  const all = graph.op('Flatten', [graph.op('Div', [graph.sumProducts(scaled, scaled), frames])]);
  return graph.op('Gather', [all, graph.integers(CORRELATED_PAIRS)], { axis: 1 });
}

/** How clearly the harmonics stand out in each band, which tells a ringing voice from a breathy one. */
function clearness(graph: GraphBuilder): string {
  const loudness = graph.op('ReduceLogSumExp', [graph.filterbanks], { axes: [2] });
  const weights = graph.op('Softmax', [graph.op('Mul', [loudness, LOUDNESS_POWER])], { axis: 1 });
  const harmonics = ripple(graph, BANDS);
  const power = graph.sumProducts(weights, graph.op('Mul', [harmonics, harmonics]));
  return graph.op('Log', [graph.op('Add', [power, 0.01])]);
}

/** How fast each cepstrum changes, over two frames. */
function movement(graph: GraphBuilder): string {
  const values = cepstra(graph, MOVING_CEPSTRA);
  const slice = (start: number, end: number): string =>
    graph.op('Slice', [values, ...[start, end, 1].map((bound) => graph.integers([bound]))]);
  const steps = graph.op('Sub', [slice(2, 2 ** 30), slice(0, -2)]);
  return graph.op('Log', [graph.op('Add', [variance(graph, steps), 0.001])]);
}

/**
 * One row of statistics for a phrase. None depends on its loudness. It begins with the mean of the `CEPSTRA`, which is
 * the only part that a microphone's colour moves much.
 */
export function describePhrase(graph: GraphBuilder, { sounds, pitches }: Codebooks): { row: string; size: number } {
  const { sound, pitch } = describeFrames(graph);
  const spectrum = cepstra(graph, CEPSTRA);
  const kinds = memberships(graph, sound, sounds, SOUND_SOFTNESS);
  // Each frame's memberships add up to 1.
  const frames = graph.op('ReduceSum', [kinds]);
  const parts: [string, number][] = [
    [graph.mean(spectrum, 'frames'), CEPSTRA],
    [graph.op('Sqrt', [variance(graph, spectrum)]), CEPSTRA],
    [graph.op('Sqrt', [graph.mean(memberships(graph, pitch, pitches, PITCH_SOFTNESS), 'frames')]), pitches.rows],
    [offsetsByKind(graph, kinds, frames), sounds.rows * CEPSTRA_FOR_EACH_SOUND],
    [correlations(graph, frames), CORRELATED_PAIRS.length],
    [clearness(graph), BANDS],
    [movement(graph), MOVING_CEPSTRA],
  ];
  const rows = parts.map(([part]) => graph.op('Flatten', [part]));
  return { row: graph.op('Concat', rows, { axis: 1 }), size: parts.reduce((sum, [, size]) => sum + size, 0) };
}
