import { type Graph, type GraphNode, onnx, type Tensor } from '../../src/speech/onnx/proto.ts';

/** A layer's weights, as rows of bytes. A weight is `(byte - zero) * scale`. */
export interface Matrix {
  rows: number;
  columns: number;
  bytes: Uint8Array;
  zero: number;
  scale: number;
}

export function transpose({ rows, columns, bytes, ...rest }: Matrix): Matrix {
  const result = new Uint8Array(bytes.length);
  for (let i = 0; i < bytes.length; i++) result[(i % columns) * rows + Math.floor(i / columns)] = bytes[i] ?? 0;
  return { ...rest, rows: columns, columns: rows, bytes: result };
}

function withBranches(graph: Graph): Graph[] {
  const branches = (graph.node ?? []).flatMap(({ attribute }) => attribute ?? []).flatMap(({ g }) => g ?? []);
  return [graph, ...branches.flatMap(withBranches)];
}

/** Reads the weights out of a published model file. */
export class StockWeights {
  readonly #nodes: GraphNode[];
  readonly #tensors = new Map<string, Tensor>();

  constructor(file: Uint8Array) {
    const graphs = withBranches(onnx.ModelProto.decode(file).graph ?? {});
    this.#nodes = graphs.flatMap(({ node }) => node ?? []);
    for (const weight of graphs.flatMap(({ initializer }) => initializer ?? [])) {
      this.#tensors.set(weight.name?.replace('_merged_0', '') ?? '', weight);
    }
    for (const { opType, output, attribute } of this.#nodes) {
      if (opType === 'Constant' && output?.[0] && attribute?.[0]?.t) this.#tensors.set(output[0], attribute[0].t);
    }
  }

  /** The name of an input of the node whose output's name holds `path`. */
  inputOf(opType: string, path: string, position: number): string {
    const found = this.#nodes.find((node) => node.opType === opType && node.output?.[0]?.includes(path));
    const name = found?.input?.[position];
    if (!name) throw new Error(`The model has no ${opType} at ${path}.`);
    return name;
  }

  dims(name: string): number[] {
    return (this.#tensor(name).dims ?? []).map(Number);
  }

  bytes(name: string): Uint8Array {
    const { rawData, int32Data } = this.#tensor(name);
    return Uint8Array.from(rawData?.length ? rawData : (int32Data ?? []));
  }

  floats(name: string): Float32Array {
    const { floatData } = this.#tensor(name);
    return floatData?.length ? Float32Array.from(floatData) : new Float32Array(this.bytes(name).buffer);
  }

  matrix(name: string): Matrix {
    const [rows = 0, columns = 0] = this.dims(`${name}_quantized`);
    const [zero = 0] = this.bytes(`${name}_zero_point`);
    const [scale = 0] = this.floats(`${name}_scale`);
    return { rows, columns, bytes: this.bytes(`${name}_quantized`), zero, scale };
  }

  /** The matrix of the linear layer at `path`, with a row for each input. */
  linear(path: string): Matrix {
    return this.matrix(this.inputOf('MatMulInteger', `${path}/MatMul`, 1).replace('_quantized', ''));
  }

  #tensor(name: string): Tensor {
    const found = this.#tensors.get(name.replace('_merged_0', ''));
    if (!found) throw new Error(`The model has no ${name}.`);
    return found;
  }
}
