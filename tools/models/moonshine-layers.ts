import type { GraphBuilder } from './graph-builder.ts';
import type { Matrix, StockWeights } from './stock-weights.ts';

export const LAYERS = [0, 1, 2, 3, 4, 5];
export const WIDTH = 288;
export const HEADS = 8;
export const HEAD_WIDTH = WIDTH / HEADS;
const ROTATED_WIDTH = 32;

/** What passes from layer to layer, a row for each step. `change` is yet to be added to `sum`. */
interface Stream {
  sum: string;
  change: string;
}

/**
 * With integers, all the rows of an input share the 256 steps of a byte. That is too coarse for a whole utterance and
 * costs words. It does for a token's few rows, where the time goes on reading the weights.
 */
type Arithmetic = 'floats' | 'integers';

/** The parts that Moonshine's encoder and decoder share. */
export class MoonshineLayers {
  readonly #graph: GraphBuilder;
  readonly #stock: StockWeights;
  readonly #arithmetic: Arithmetic;

  constructor(graph: GraphBuilder, stock: StockWeights, arithmetic: Arithmetic) {
    this.#graph = graph;
    this.#stock = stock;
    this.#arithmetic = arithmetic;
  }

  weight(name: string): string {
    return this.#graph.floats(this.#stock.floats(name));
  }

  /** Adds the last layer's result to the stream, and gives the sum normalised, as the next layer's input. */
  normalise(stream: Stream, weight: string): string {
    const [input, sum] = [this.#graph.newName(), this.#graph.newName()];
    const inputs = [stream.sum, stream.change, this.weight(weight)];
    this.#graph.op('runtime.SkipLayerNormalization', inputs, { epsilon: { float: 1e-5 } }, [input, '', '', sum]);
    stream.sum = sum;
    return input;
  }

  startStream(rows: string): Stream {
    return { sum: rows, change: this.#graph.op('Sub', [rows, rows]) };
  }

  multiply(input: string, { rows, columns, bytes, zero, scale }: Matrix): string {
    const graph = this.#graph;
    if (this.#arithmetic === 'floats') {
      return graph.op('MatMul', [
        input,
        graph.dequantise(graph.constant([rows, columns], bytes), scale, -zero * scale),
      ]);
    }
    // Signed weights let the processor's fastest instructions do it.
    const weights = graph.constant([rows, columns], new Int8Array(bytes.map((byte) => byte - 128).buffer));
    const signedZero = graph.constant([], Int8Array.of(zero - 128));
    return graph.op('runtime.DynamicQuantizeMatMul', [input, weights, graph.floats([scale]), signedZero]);
  }

  linear(input: string, path: string, bias?: string): string {
    const product = this.multiply(input, this.#stock.linear(path));
    return bias ? this.#graph.op('Add', [product, this.weight(bias)]) : product;
  }

  /** Gives a function that marks queries or keys with their `positions`, one for each row. */
  rotation(positions: string): (input: string) => string {
    const graph = this.#graph;
    const column = graph.reshape(graph.toFloats(positions), -1, 1);
    const angles = graph.op('Mul', [column, this.weight(this.#stock.inputOf('MatMul', 'rotary_emb/MatMul', 0))]);
    const table = [graph.integers(0), graph.op('Cos', [angles]), graph.op('Sin', [angles])];
    const settings = { interleaved: 1, num_heads: HEADS, rotary_embedding_dim: ROTATED_WIDTH };
    return (input) => graph.op('runtime.RotaryEmbedding', [input, ...table], settings);
  }

  /** `cache` names the keys and values of earlier steps, and those to hand on. */
  selfAttention(
    input: string,
    path: string,
    rotate: (input: string) => string,
    cache?: { past: string[]; present: string[] },
  ): string {
    // Without a cache the rows are the steps of one sequence. With one, each is the next step of its own.
    const shape = cache ? [-1, 1, WIDTH] : [1, -1, WIDTH];
    const project = (name: string): string => this.#graph.reshape(this.linear(input, `${path}/${name}_proj`), ...shape);
    const inputs = [rotate(project('q')), rotate(project('k')), project('v')];
    // The empty names stand for a bias and two masks.
    if (cache) inputs.push('', '', '', ...cache.past);
    const outputs = [this.#graph.newName(), ...(cache?.present ?? [])];
    const attended = this.#graph.op('runtime.MultiHeadAttention', inputs, { num_heads: HEADS }, outputs);
    return this.linear(this.#graph.reshape(attended, -1, WIDTH), `${path}/dense`);
  }
}
