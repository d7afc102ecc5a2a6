// Sets a BERT encoder's weights in an 8-bit graph of our own.
import { z } from 'zod';
import { GraphBuilder, port } from '../onnx/graph-builder.ts';
import { onnx } from '../onnx/proto.ts';
import { multiplyByRow, quantise, quantiseRows } from '../onnx/quantised.ts';
import type { Weights } from '../onnx/safetensors.ts';

export const configSchema = z.object({
  model_type: z.literal('bert'),
  hidden_act: z.literal('gelu'),
  num_hidden_layers: z.int().positive(),
  num_attention_heads: z.int().positive(),
  layer_norm_eps: z.number(),
});

/**
 * From tokens to a vector for each. Several texts can share a run: `positions` starts again with each of them, and
 * `apart` keeps the tokens of one from attending to another.
 */
export function buildTextEncoder(weights: Weights, config: z.infer<typeof configSchema>): Uint8Array {
  const graph = new GraphBuilder('text');

  function weight(name: string): string {
    const { shape, values } = weights(name);
    return graph.constant(shape, values);
  }
  function linear(input: string, path: string): string {
    const { shape, values } = weights(`${path}.weight`);
    return graph.op('Add', [multiplyByRow(graph, input, quantise(values, shape[0] ?? 0)), weight(`${path}.bias`)]);
  }
  function addAndNormalise(sum: string, change: string, path: string): string {
    const inputs = [sum, change, weight(`${path}.LayerNorm.weight`), weight(`${path}.LayerNorm.bias`)];
    return graph.op('runtime.SkipLayerNormalization', inputs, { epsilon: { float: config.layer_norm_eps } });
  }
  /** The vocabulary is most of a multilingual model, so only the rows that are used become floats. */
  function lookUpTokens(): string {
    const { shape, values } = weights('embeddings.word_embeddings.weight');
    const { bytes, scales } = quantiseRows(values, shape[0] ?? 0);
    const rows = graph.toFloats(graph.op('Gather', [graph.constant(shape, bytes), 'tokens']));
    return graph.op('Mul', [rows, graph.op('Gather', [graph.constant([scales.length, 1], scales), 'tokens'])]);
  }

  const places = graph.op('Gather', [weight('embeddings.position_embeddings.weight'), 'positions']);
  const firstType = graph.op('Gather', [weight('embeddings.token_type_embeddings.weight'), graph.scalar(0)]);
  let state = addAndNormalise(lookUpTokens(), graph.op('Add', [places, firstType]), 'embeddings');
  for (let index = 0; index < config.num_hidden_layers; index++) {
    const layer = `encoder.layer.${index}`;
    const projections = ['query', 'key', 'value'].map((kind) => linear(state, `${layer}.attention.self.${kind}`));
    const attended = graph.op('runtime.MultiHeadAttention', [...projections, '', '', 'apart'], {
      num_heads: config.num_attention_heads,
    });
    state = addAndNormalise(state, linear(attended, `${layer}.attention.output.dense`), `${layer}.attention.output`);
    const wide = graph.op('runtime.Gelu', [linear(state, `${layer}.intermediate.dense`)]);
    state = addAndNormalise(state, linear(wide, `${layer}.output.dense`), `${layer}.output`);
  }
  graph.op('Identity', [state], {}, ['states']);

  const integers = ['tokens', 'positions'].map((name) => port(name, [1, 'length'], onnx.TensorProto.DataType.INT64));
  return graph.toModel([...integers, port('apart', [1, 1, 'length', 'length'])], [port('states')]);
}
