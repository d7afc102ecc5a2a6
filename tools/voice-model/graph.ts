import { Matrix } from 'ml-matrix';
import { SAMPLE_RATE } from '../../src/protocol/limits.ts';
import { type GraphNode, node, onnx, type Tensor, tensor } from '../models/onnx.ts';

export const BANDS = 80;

/** Builds an ONNX graph over `filterbanks`, shaped [1, frames, BANDS]. Each method gives the name of its result. */
export class GraphBuilder {
  readonly filterbanks = 'filterbanks';
  readonly #nodes: GraphNode[] = [];
  readonly #weights: Tensor[] = [];

  op(type: string, inputs: (string | number | Matrix)[], attributes?: Record<string, number | number[]>): string {
    const output = `${type}_${this.#nodes.length}`;
    const names = inputs.map((input) => (typeof input === 'string' ? input : this.#constant(input)));
    this.#nodes.push(node(type, names, output, attributes));
    return output;
  }

  mean(input: string, over: 'frames' | 'values'): string {
    return this.op('ReduceMean', [input], { axes: [over === 'frames' ? 1 : 2] });
  }

  /** For each pair of values, one from `a` and one from `b`, the sum of their products over the frames. */
  sumProducts(a: string, b: string): string {
    return this.op('MatMul', [this.op('Transpose', [a], { perm: [0, 2, 1] }), b]);
  }

  integers(values: number[]): string {
    const name = `integers_${this.#weights.length}`;
    this.#weights.push({ name, dims: [values.length], dataType: onnx.TensorProto.DataType.INT64, int64Data: values });
    return name;
  }

  /** Takes the rows of `output`, as one, for the embedding, in the form that sherpa-onnx reads for WeSpeaker. */
  toModel(output: string, size: number): Uint8Array {
    const value = (name: string, dims: (string | number)[]): object => {
      const dim = dims.map((length) => (typeof length === 'string' ? { dimParam: length } : { dimValue: length }));
      return { name, type: { tensorType: { elemType: onnx.TensorProto.DataType.FLOAT, shape: { dim } } } };
    };
    const metadata = {
      framework: 'wespeaker',
      language: 'English',
      sample_rate: SAMPLE_RATE,
      output_dim: size,
      normalize_samples: 0,
    };
    return onnx.ModelProto.encode({
      irVersion: 7,
      opsetImport: [{ version: 13 }],
      metadataProps: Object.entries(metadata).map(([key, setting]) => ({ key, value: String(setting) })),
      graph: {
        name: 'voice',
        node: [...this.#nodes, node('Flatten', [output], 'embedding')],
        initializer: this.#weights,
        input: [value(this.filterbanks, [1, 'frames', BANDS])],
        output: [value('embedding', [1, size])],
      },
    }).finish();
  }

  #constant(value: number | Matrix): string {
    const name = `constant_${this.#weights.length}`;
    const [dims, values] = value instanceof Matrix ? [[value.rows, value.columns], value.to1DArray()] : [[], [value]];
    this.#weights.push(tensor(name, dims, Float32Array.from(values)));
    return name;
  }
}
