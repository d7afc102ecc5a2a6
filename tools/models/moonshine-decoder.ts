import type { GraphBuilder } from './graph-builder.ts';
import { HEAD_WIDTH, HEADS, LAYERS, MoonshineLayers, WIDTH } from './moonshine-layers.ts';
import { type StockWeights, transpose } from './stock-weights.ts';

/** What one layer attends to. */
export interface Memory {
  keys: string;
  values: string;
}

/** Each layer's view of the encoded audio. It is the same for every token, so it is worked out once. */
export function rememberAudio(graph: GraphBuilder, stock: StockWeights, audio: string): Memory[] {
  const layers = new MoonshineLayers(graph, stock, 'floats');
  return LAYERS.map((index) => {
    const project = (name: string, perm: number[]): string => {
      const product = layers.linear(audio, `layers.${index}/encoder_attn/${name}_proj`);
      return graph.op('Transpose', [graph.reshape(product, -1, HEADS, HEAD_WIDTH)], { perm });
    };
    const keys = graph.op('Mul', [project('k', [1, 2, 0]), graph.floats([HEAD_WIDTH ** -0.5])]);
    return { keys, values: project('v', [1, 0, 2]) };
  });
}

/** All readings share the audio, so they are the rows of one product for each head. */
function listen(graph: GraphBuilder, queries: string, { keys, values }: Memory): string {
  const swap = (value: string): string => graph.op('Transpose', [value], { perm: [1, 0, 2] });
  const shares = graph.op('Softmax', [graph.op('MatMul', [swap(graph.reshape(queries, -1, HEADS, HEAD_WIDTH)), keys])]);
  return graph.reshape(swap(graph.op('MatMul', [shares, values])), -1, WIDTH);
}

export interface Step {
  /** The last token of each reading. */
  tokens: string;
  position: string;
  audio: Memory[];
  /** Each layer's keys and then values for the earlier tokens. */
  past: string[];
}

/** Gives a row of logits for each reading's next token, and what `past` has become. */
export function predict(graph: GraphBuilder, stock: StockWeights, step: Step): { logits: string; present: string[] } {
  const layers = new MoonshineLayers(graph, stock, 'integers');
  const embedding = stock.matrix('model.decoder.embed_tokens.weight');
  const rotate = layers.rotation(step.position);
  const present = step.past.map(() => graph.newName());
  const rows = graph.op('Gather', [graph.constant([embedding.rows, WIDTH], embedding.bytes), step.tokens]);
  const stream = layers.startStream(graph.dequantise(rows, embedding.scale, -embedding.zero * embedding.scale));

  for (const [index, audio] of step.audio.entries()) {
    const [path, name] = [`layers.${index}`, `model.decoder.layers.${index}`];
    const ofLayer = (caches: string[]): string[] => caches.slice(2 * index, 2 * index + 2);
    const cache = { past: ofLayer(step.past), present: ofLayer(present) };
    const written = layers.normalise(stream, `${name}.input_layernorm.weight`);
    stream.change = layers.selfAttention(written, `${path}/self_attn`, rotate, cache);

    const asking = layers.normalise(stream, `${name}.post_attention_layernorm.weight`);
    const heard = listen(graph, layers.linear(asking, `${path}/encoder_attn/q_proj`), audio);
    stream.change = layers.linear(heard, `${path}/encoder_attn/dense`);

    const attended = layers.normalise(stream, `${name}.final_layernorm.weight`);
    const wide = layers.linear(attended, `${path}/mlp/up_proj`, `${name}.mlp.up_proj.bias`);
    const gate = graph.newName();
    const signal = graph.op('Split', [wide], { axis: -1 }, [graph.newName(), gate]);
    const gated = graph.op('Mul', [signal, graph.op('runtime.QuickGelu', [gate], { alpha: { float: 1 } })]);
    stream.change = layers.linear(gated, `${path}/mlp/down_proj`, `${name}.mlp.down_proj.bias`);
  }
  const final = layers.normalise(stream, 'model.decoder.norm.weight');
  return { logits: layers.multiply(final, transpose(embedding)), present };
}
