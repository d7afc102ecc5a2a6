// sherpa-onnx can only decode greedily: it calls the decoder for each token, takes the largest logit, and hands the
// decoder's caches back to it. So this decoder searches in its first call, and then spells out the result, a token a
// call. The tokens still to come travel in the first cache.
import { beamSearch } from './beam-search.ts';
import { GraphBuilder, port } from './graph-builder.ts';
import { WIDTH } from './moonshine-layers.ts';
import { onnx } from './onnx.ts';
import { VOCABULARY_SIZE } from './stock-files.ts';
import { StockWeights } from './stock-weights.ts';

const { BOOL, INT64 } = onnx.TensorProto.DataType;
const AUDIO = 'encoder_hidden_states';
const WAITING = 'past_key_values.tokens';
/** sherpa-onnx wants four caches, and sets `use_cache_branch` once the third is longer than 1. */
const UNUSED = [1, 2, 3].map((index) => `past_key_values.unused.${index}`);

export function buildDecoder(file: Uint8Array): Uint8Array {
  const graph = new GraphBuilder('decoder');
  const isFirstCall = graph.op('Squeeze', [graph.op('Not', ['use_cache_branch'])]);
  const found = graph.toFloats(beamSearch(graph, isFirstCall, new StockWeights(file), AUDIO));
  const tokens = graph.op('Concat', [graph.reshape(WAITING, -1), found], { axis: 0 });
  const ids = Float32Array.from({ length: VOCABULARY_SIZE }, (_, id) => id);
  const isNext = graph.op('Equal', [
    graph.constant([1, 1, ids.length], ids),
    graph.op('Gather', [tokens, graph.scalar(0)]),
  ]);
  const outputs = [
    graph.toFloats(isNext),
    graph.reshape(graph.rest(tokens), 1, 1, -1, 1),
    ...UNUSED.map(() => graph.op('Identity', [graph.constant([1, 1, 2, 1], new Float32Array(2))])),
  ];
  const inputs = [
    port('input_ids', [1, 1], INT64),
    port(AUDIO, [1, 'frames', WIDTH]),
    ...[WAITING, ...UNUSED].map((name) => port(name, [1, 1, `${name}.length`, 1])),
    port('use_cache_branch', [1], BOOL),
  ];
  return graph.toModel(
    inputs,
    outputs.map((name) => port(name)),
  );
}
