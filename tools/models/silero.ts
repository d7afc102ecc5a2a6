// Silero's own graph takes one frame a call, and works out shapes each time. This one takes a whole block.
import { GraphBuilder, port } from '../../src/speech/onnx/graph-builder.ts';
import { FRAME_SAMPLES } from '../../src/speech/signal/frames.ts';
import { StockWeights } from './stock-weights.ts';

/** A frame, and the first 64 samples of the next. */
const INPUT_SAMPLES = 576;
const WINDOW = 256;
const HOP = 128;
const WINDOWS = 4;
const KERNEL = 3;
const CONVOLUTIONS = [
  { stride: 1, rows: 4 },
  { stride: 2, rows: 2 },
  { stride: 2, rows: 1 },
  { stride: 1, rows: 1 },
];
const MEMORY = 128;
/** Where PyTorch keeps the gates that ONNX wants in turn: input, output, forget and cell. */
const GATE_ORDER = [0, 3, 1, 2];

/** The positions in `count` windows, one after another. */
function windows(count: number, length: number, hop: number): number[] {
  return Array.from({ length: count * length }, (_, i) => Math.floor(i / length) * hop + (i % length));
}

/** Magnitudes for each window of each frame, with the frame mirrored past its end. */
function spectrum(graph: GraphBuilder, basis: string): string {
  const frames = graph.reshape('samples', -1, FRAME_SAMPLES);
  const slice = (from: number, to: number): string =>
    graph.op('Slice', [frames, graph.integers(from), graph.integers(to)]);
  const withNext = graph.op('Concat', [slice(0, -1), slice(1, Number.MAX_SAFE_INTEGER)], { axis: 1 });
  const positions = windows(WINDOWS, WINDOW, HOP).map((at) => Math.min(at, 2 * (INPUT_SAMPLES - 1) - at));
  const rows = graph.reshape(graph.op('Gather', [withNext, graph.integers(...positions)], { axis: 1 }), -1, WINDOW);
  const parts = graph.op('Gemm', [rows, graph.reshape(basis, 0, -1)], { transB: 1 });
  const imaginary = graph.newName();
  const real = graph.op('Split', [graph.op('Mul', [parts, parts])], { axis: 1 }, [graph.newName(), imaginary]);
  return graph.reshape(graph.op('Sqrt', [graph.op('Add', [real, imaginary])]), -1, WINDOWS, WINDOW / 2 + 1);
}

/** Gives the probability of speech in each frame but the last. */
export function buildSpeechDetector(file: Uint8Array): Uint8Array {
  const stock = new StockWeights(file);
  const graph = new GraphBuilder('silero');
  const weight = (name: string): string => graph.constant(stock.dims(name), stock.floats(name));
  const dense = (input: string, weights: string, bias: string): string =>
    graph.op('Gemm', [input, graph.reshape(weights, 0, -1), weight(bias)], { transB: 1 });

  let features = spectrum(graph, weight(stock.inputOf('Conv', 'stft/Conv', 1)));
  // On so few rows a matrix product is much faster than the runtime's convolution.
  for (const [index, { stride, rows }] of CONVOLUTIONS.entries()) {
    const name = `model.encoder.${index}.reparam_conv`;
    const [outputs = 0, inputs = 0] = stock.dims(`${name}.weight`);
    const padded = graph.op('Pad', [features, graph.integers(0, 1, 0, 0, 1, 0)]);
    const patches = graph.op('Gather', [padded, graph.integers(...windows(rows, KERNEL, stride))], { axis: 1 });
    const kernel = graph.op('Transpose', [weight(`${name}.weight`)], { perm: [0, 2, 1] });
    const sums = dense(graph.reshape(patches, -1, KERNEL * inputs), kernel, `${name}.bias`);
    features = graph.reshape(graph.op('Relu', [sums]), -1, rows, outputs);
  }

  const gates = (name: string): string =>
    graph.op('Gather', [graph.reshape(weight(`model.decoder.rnn.${name}`), 4, -1), graph.integers(...GATE_ORDER)]);
  const matrices = ['weight_ih', 'weight_hh'].map((name) => graph.reshape(gates(name), 1, 4 * MEMORY, MEMORY));
  const biases = graph.reshape(graph.op('Concat', ['bias_ih', 'bias_hh'].map(gates), { axis: 0 }), 1, -1);
  const hidden = graph.reshape(graph.op('LSTM', [features, ...matrices, biases], { hidden_size: MEMORY }), -1, MEMORY);
  const last = 'model.decoder.decoder.2';
  const verdict = dense(graph.op('Relu', [hidden]), weight(`${last}.weight`), `${last}.bias`);
  return graph.toModel([port('samples', ['count'])], [port(graph.op('Sigmoid', [verdict]))]);
}
