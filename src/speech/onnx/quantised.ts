// Matrix products in 8-bit integers, which are three times as fast as in floats and read a quarter of the memory.
import type { GraphBuilder } from './graph-builder.ts';

const STEPS = 127;
const MIDDLE = 128;

/** A linear layer's weights, with a row for each input. A weight is `(byte - zero) * scale`. */
export interface Quantised {
  rows: number;
  columns: number;
  bytes: Int8Array;
  /** One for each column, or one for all. */
  scales: Float32Array;
  zero: number;
}

/** Takes weights as PyTorch keeps them, with a row for each output. Each output gets a scale of its own. */
export function quantise(values: Float32Array, columns: number): Quantised {
  const rows = values.length / columns;
  const [bytes, scales] = [new Int8Array(values.length), new Float32Array(columns)];
  for (let column = 0; column < columns; column++) {
    const own = values.subarray(column * rows, (column + 1) * rows);
    let largest = 0;
    for (let row = 0; row < rows; row++) largest = Math.max(largest, Math.abs(own[row] ?? 0));
    const scale = largest / STEPS || 1;
    for (let row = 0; row < rows; row++) bytes[row * columns + column] = Math.round((own[row] ?? 0) / scale);
    scales[column] = scale;
  }
  return { rows, columns, bytes, scales, zero: 0 };
}

/** For a table that is looked up by row. Each row gets a scale of its own. */
export function quantiseRows(values: Float32Array, rows: number): Pick<Quantised, 'bytes' | 'scales'> {
  const width = values.length / rows;
  const [bytes, scales] = [new Int8Array(values.length), new Float32Array(rows)];
  for (let row = 0; row < rows; row++) {
    const own = quantise(values.subarray(row * width, (row + 1) * width), 1);
    bytes.set(own.bytes, row * width);
    scales.set(own.scales, row);
  }
  return { bytes, scales };
}

export function transposed({ rows, columns, bytes }: Quantised): Int8Array {
  const result = new Int8Array(bytes.length);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) result[column * rows + row] = bytes[row * columns + column] ?? 0;
  }
  return result;
}

function weightsOf(graph: GraphBuilder, { rows, columns, bytes, scales, zero }: Quantised): [string, string, string] {
  return [graph.constant([rows, columns], bytes), graph.floats(scales), graph.constant([], Int8Array.of(zero))];
}

/** All rows of the input share the 256 steps of a byte. That does for a few like rows, but costs words on many. */
export function multiplyTogether(graph: GraphBuilder, input: string, matrix: Quantised, ...bias: string[]): string {
  return graph.op('runtime.DynamicQuantizeMatMul', [input, ...weightsOf(graph, matrix), ...bias]);
}

/** Each row of the input is rounded on a scale of its own, so that one loud row does not blur the others. */
export function multiplyByRow(graph: GraphBuilder, input: string, matrix: Quantised): string {
  const [weights, scales, zero] = weightsOf(graph, matrix);
  const [step, middle] = [graph.constant([], Float32Array.of(1 / STEPS)), graph.constant([], Uint8Array.of(MIDDLE))];
  const largest = graph.op('ReduceMax', [graph.op('Abs', [input])], { axes: [-1] });
  const size = graph.op('Add', [largest, graph.floats([1e-9])]);
  const bytes = graph.op('QuantizeLinear', [graph.op('Div', [input, size]), step, middle]);
  const product = graph.op('runtime.MatMulIntegerToFloat', [bytes, weights, step, scales, middle, zero]);
  return graph.op('Mul', [product, size]);
}
