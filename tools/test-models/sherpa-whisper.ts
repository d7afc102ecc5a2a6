// Sets Whisper's weights in graphs with the inputs, outputs and metadata of sherpa-onnx's own exports, which cannot be
// had where only the hub is reached. They let the tests run the family `whisper`.
import { GraphBuilder, port } from '../../src/speech/onnx/graph-builder.ts';
import { onnx } from '../../src/speech/onnx/proto.ts';
import { multiplyByRow, quantise } from '../../src/speech/onnx/quantised.ts';
import { encode, rowsOf, type Source } from '../../src/speech/whisper/graphs.ts';
import { type Residual, WhisperLayers } from '../../src/speech/whisper/layers.ts';

const MAX_TOKENS = 448;
const { INT64 } = onnx.TensorProto.DataType;

function metadataOf({ config, generation }: Source): Record<string, unknown> {
  const { decoder_start_token_id: sot, lang_to_id, task_to_id, no_timestamps_token_id } = generation;
  return {
    model_type: 'whisper-copy',
    n_mels: config.num_mel_bins,
    n_text_layer: config.decoder_layers,
    n_text_ctx: MAX_TOKENS,
    n_text_state: config.d_model,
    n_vocab: config.vocab_size,
    sot,
    sot_sequence: [sot, lang_to_id['<|en|>'], task_to_id.transcribe],
    eot: generation.eos_token_id,
    blank_id: 220,
    transcribe: task_to_id.transcribe,
    translate: task_to_id.transcribe - 1,
    no_timestamps: no_timestamps_token_id,
    no_speech: no_timestamps_token_id - 1,
    is_multilingual: 1,
    all_language_tokens: Object.values(lang_to_id),
    all_language_codes: Object.keys(lang_to_id).map((name) => name.slice(2, -2)),
  };
}

function stack(graph: GraphBuilder, byLayer: string[], name: string): ReturnType<typeof port> {
  const lifted = byLayer.map((value) => graph.op('Unsqueeze', [value, graph.integers(0)]));
  return port(graph.op('Concat', lifted, { axis: 0 }, [name]));
}

export function sherpaEncoder(source: Source): Uint8Array {
  const graph = new GraphBuilder('encoder');
  const layers = new WhisperLayers(graph, source.weights);
  const audio = encode(graph, source, 'mel');
  const outputs = ['k', 'v'].map((kind) => {
    const byLayer = Array.from({ length: source.config.decoder_layers }, (_, index) =>
      layers.linear(audio, `model.decoder.layers.${index}.encoder_attn.${kind}_proj`),
    );
    return stack(graph, byLayer, `n_layer_cross_${kind}`);
  });
  const model = onnx.ModelProto.decode(
    graph.toModel([port('mel', [1, source.config.num_mel_bins, 'frames'])], outputs),
  );
  const metadataProps = Object.entries(metadataOf(source)).map(([key, value]) => ({ key, value: String(value) }));
  return onnx.ModelProto.encode({ ...model, metadataProps }).finish();
}

export function sherpaDecoder({ weights, config }: Source): Uint8Array {
  const graph = new GraphBuilder('decoder');
  const layers = new WhisperLayers(graph, weights);
  const attend = (inputs: string[], unidirectional: number): string =>
    graph.op('runtime.MultiHeadAttention', inputs, { num_heads: config.decoder_attention_heads, unidirectional });
  const end = graph.op('Add', ['offset', graph.op('Shape', ['tokens'], { start: 1 })]);
  const residual: Residual = {
    sum: graph.op('Gather', [layers.weight('model.decoder.embed_tokens.weight'), 'tokens']),
    change: rowsOf(graph, layers.weight('model.decoder.embed_positions.weight'), 'offset', 'tokens'),
  };
  const caches: Record<'k' | 'v', string[]> = { k: [], v: [] };
  for (let index = 0; index < config.decoder_layers; index++) {
    const layer = `model.decoder.layers.${index}`;
    const own = (name: string): string => graph.op('Gather', [name, graph.scalar(index)]);
    const slice = (rows: string, from: string, to: string): string =>
      graph.op('Slice', [rows, from, to, graph.integers(1)]);
    const written = layers.normalise(residual, `${layer}.self_attn_layer_norm`);
    const remembered = (['k', 'v'] as const).map((kind) => {
      const cache = own(`in_n_layer_self_${kind}_cache`);
      const fresh = layers.linear(written, `${layer}.self_attn.${kind}_proj`);
      const filled = graph.op('Concat', [slice(cache, graph.integers(0), 'offset'), fresh], { axis: 1 });
      caches[kind].push(graph.op('Concat', [filled, slice(cache, end, graph.integers(MAX_TOKENS))], { axis: 1 }));
      return filled;
    });
    const recalled = attend([layers.linear(written, `${layer}.self_attn.q_proj`), ...remembered], 1);
    residual.change = layers.linear(recalled, `${layer}.self_attn.out_proj`);
    const asking = layers.linear(
      layers.normalise(residual, `${layer}.encoder_attn_layer_norm`),
      `${layer}.encoder_attn.q_proj`,
    );
    residual.change = layers.linear(
      attend([asking, own('n_layer_cross_k'), own('n_layer_cross_v')], 0),
      `${layer}.encoder_attn.out_proj`,
    );
    layers.feedForward(residual, layer);
  }
  const vocabulary = quantise(weights('model.decoder.embed_tokens.weight').values, config.vocab_size);
  const logits = multiplyByRow(graph, layers.normalise(residual, 'model.decoder.layer_norm'), vocabulary);
  const floats = ['in_n_layer_self_k_cache', 'in_n_layer_self_v_cache', 'n_layer_cross_k', 'n_layer_cross_v'];
  return graph.toModel(
    [port('tokens', [1, 'count'], INT64), ...floats.map((name) => port(name)), port('offset', [1], INT64)],
    [
      port(graph.op('Identity', [logits], {}, ['logits'])),
      stack(graph, caches.k, 'out_n_layer_self_k_cache'),
      stack(graph, caches.v, 'out_n_layer_self_v_cache'),
    ],
  );
}
