import type { GraphBuilder } from '../onnx/graph-builder.ts';
import { multiplyByRow, quantise } from '../onnx/quantised.ts';
import type { Weights } from '../onnx/safetensors.ts';

/** What passes from layer to layer. `change` is yet to be added to `sum`. */
export interface Residual {
  sum: string;
  change: string;
}

/** The parts that Whisper's encoder and decoder share. A `path` is the name of a module in the authors' weights. */
export class WhisperLayers {
  readonly #graph: GraphBuilder;
  readonly #weights: Weights;

  constructor(graph: GraphBuilder, weights: Weights) {
    this.#graph = graph;
    this.#weights = weights;
  }

  weight(name: string): string {
    const { shape, values } = this.#weights(name);
    return this.#graph.constant(shape, values);
  }

  /** Adds the last layer's result to the sum, and gives that normalised, as the next layer's input. */
  normalise(residual: Residual, path: string): string {
    const [input, sum] = [this.#graph.newName(), this.#graph.newName()];
    const inputs = [residual.sum, residual.change, this.weight(`${path}.weight`), this.weight(`${path}.bias`)];
    this.#graph.op('runtime.SkipLayerNormalization', inputs, { epsilon: { float: 1e-5 } }, [input, '', '', sum]);
    residual.sum = sum;
    return input;
  }

  /** Several layers that take the same input make one product, and their outputs stand side by side. */
  linear(input: string, ...paths: string[]): string {
    const matrices = paths.map((path) => this.#weights(`${path}.weight`));
    const [outputs = 0, inputs = 0] = matrices[0]?.shape ?? [];
    const [values, bias] = [
      new Float32Array(paths.length * outputs * inputs),
      new Float32Array(paths.length * outputs),
    ];
    for (const [index, matrix] of matrices.entries()) values.set(matrix.values, index * outputs * inputs);
    for (const [index, path] of paths.entries()) {
      if (!path.endsWith('k_proj')) bias.set(this.#weights(`${path}.bias`).values, index * outputs);
    }
    const product = multiplyByRow(this.#graph, input, quantise(values, bias.length));
    return this.#graph.op('Add', [product, this.#graph.floats(bias)]);
  }

  /** Gives the named projections of an attention module: `q`, `k` or `v`. */
  project(input: string, path: string, ...kinds: string[]): string[] {
    const names = kinds.map(() => this.#graph.newName());
    const together = this.linear(input, ...kinds.map((kind) => `${path}.${kind}_proj`));
    this.#graph.op('Split', [together], { axis: -1 }, names);
    return names;
  }

  feedForward(residual: Residual, layer: string): void {
    const wide = this.linear(this.normalise(residual, `${layer}.final_layer_norm`), `${layer}.fc1`);
    residual.change = this.linear(this.#graph.op('runtime.Gelu', [wide]), `${layer}.fc2`);
  }
}
