// Silero's own graph works out shapes and takes several branches for every 32 ms. This one does only the arithmetic.
import { GraphBuilder, port } from './graph-builder.ts';
import { onnx } from './onnx.ts';
import { StockWeights } from './stock-weights.ts';

/** A frame, after 64 samples of the one before. */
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

/** The positions in `count` windows, one after another. */
function windows(count: number, length: number, hop: number): number[] {
  return Array.from({ length: count * length }, (_, i) => Math.floor(i / length) * hop + (i % length));
}

/** A row of magnitudes for each window, with the input mirrored past its end. */
function spectrum(graph: GraphBuilder, basis: string): string {
  const positions = windows(WINDOWS, WINDOW, HOP).map((at) => Math.min(at, 2 * (INPUT_SAMPLES - 1) - at));
  const rows = graph.reshape(graph.op('Gather', ['input', graph.integers(...positions)], { axis: 1 }), -1, WINDOW);
  const parts = graph.op('Gemm', [rows, graph.reshape(basis, 0, -1)], { transB: 1 });
  const imaginary = graph.newName();
  const real = graph.op('Split', [graph.op('Mul', [parts, parts])], { axis: 1 }, [graph.newName(), imaginary]);
  return graph.op('Sqrt', [graph.op('Add', [real, imaginary])]);
}

/** One step of an LSTM, from the `sums` for its four gates. */
function remember(graph: GraphBuilder, sums: string, cell: string): { hidden: string; cell: string } {
  const gates = [graph.newName(), graph.newName(), graph.newName(), graph.newName()] as const;
  graph.op('Split', [sums], { axis: 1 }, [...gates]);
  const [admit, keep, candidate, show] = gates;
  const gated = (gate: string, value: string): string => graph.op('Mul', [graph.op('Sigmoid', [gate]), value]);
  const next = graph.op('Add', [gated(keep, cell), gated(admit, graph.op('Tanh', [candidate]))]);
  return { hidden: gated(show, graph.op('Tanh', [next])), cell: next };
}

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
    const padded = graph.op('Pad', [features, graph.integers(1, 0, 1, 0)]);
    const patches = graph.op('Gather', [padded, graph.integers(...windows(rows, KERNEL, stride))]);
    const kernel = graph.op('Transpose', [weight(`${name}.weight`)], { perm: [0, 2, 1] });
    features = graph.op('Relu', [dense(graph.reshape(patches, rows, -1), kernel, `${name}.bias`)]);
  }

  const cell = graph.newName();
  const hidden = graph.op('Split', [graph.reshape('state', 2, MEMORY)], {}, [graph.newName(), cell]);
  const recur = (input: string, side: string): string =>
    dense(input, weight(`model.decoder.rnn.weight_${side}`), `model.decoder.rnn.bias_${side}`);
  const next = remember(graph, graph.op('Add', [recur(features, 'ih'), recur(hidden, 'hh')]), cell);
  const state = graph.op('Concat', [next.hidden, next.cell], { axis: 0 });
  graph.op('Reshape', [state, graph.integers(2, 1, MEMORY)], {}, ['stateN']);
  const last = 'model.decoder.decoder.2';
  const verdict = dense(graph.op('Relu', [next.hidden]), weight(`${last}.weight`), `${last}.bias`);
  graph.op('Sigmoid', [verdict], {}, ['output']);

  // sherpa-onnx knows the model by its inputs, so the sample rate stays among them.
  const rate = port('sr', undefined, onnx.TensorProto.DataType.INT64);
  const inputs = [port('input', [1, INPUT_SAMPLES]), port('state', [2, 1, MEMORY]), rate];
  return graph.toModel(inputs, [port('output', [1, 1]), port('stateN', [2, 1, MEMORY])]);
}
