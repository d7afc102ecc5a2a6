// Sets Whisper's weights in graphs of our own.
import { type DecoderShape, DecoderStep, toMemory } from '../onnx/decoder-step.ts';
import { GraphBuilder, port } from '../onnx/graph-builder.ts';
import { multiplyTogether, quantise, transposed } from '../onnx/quantised.ts';
import type { Weights } from '../onnx/safetensors.ts';
import { type Residual, WhisperLayers } from './layers.ts';
import type { Config, Generation } from './settings.ts';
import { logMel } from './spectrogram.ts';

const IMPOSSIBLE = -1e9;

export interface Source {
  weights: Weights;
  config: Config;
  generation: Generation;
}

function shapeOf({ config, generation }: Source): DecoderShape {
  const { decoder_layers: layers, decoder_attention_heads: heads, d_model: width } = config;
  return { layers, heads, width, alignmentHeads: generation.alignment_heads };
}

/** Rows of a table, from `first` on, as many as `like` has along its second axis. */
export function rowsOf(graph: GraphBuilder, table: string, first: string, like: string): string {
  const end = graph.op('Add', [first, graph.op('Shape', [like], { start: 1, end: 2 })]);
  return graph.op('Unsqueeze', [graph.op('Slice', [table, first, end]), graph.integers(0)]);
}

/** From a spectrogram to a vector for each 20 ms. */
export function encode(graph: GraphBuilder, { weights, config }: Source, spectrogram: string): string {
  const layers = new WhisperLayers(graph, weights);
  const convolve = (input: string, path: string, stride: number): string => {
    const inputs = [input, layers.weight(`${path}.weight`), layers.weight(`${path}.bias`)];
    return graph.op('runtime.Gelu', [graph.op('Conv', inputs, { strides: [stride], pads: [1, 1] })]);
  };
  const convolved = convolve(convolve(spectrogram, 'model.encoder.conv1', 1), 'model.encoder.conv2', 2);
  const frames = graph.op('Transpose', [convolved], { perm: [0, 2, 1] });
  const positions = layers.weight('model.encoder.embed_positions.weight');
  const residual: Residual = { sum: frames, change: rowsOf(graph, positions, graph.integers(0), frames) };
  for (let index = 0; index < config.encoder_layers; index++) {
    const layer = `model.encoder.layers.${index}`;
    const input = layers.normalise(residual, `${layer}.self_attn_layer_norm`);
    const projections = layers.project(input, `${layer}.self_attn`, 'q', 'k', 'v');
    const attended = graph.op('runtime.MultiHeadAttention', projections, { num_heads: config.encoder_attention_heads });
    residual.change = layers.linear(attended, `${layer}.self_attn.out_proj`);
    layers.feedForward(residual, layer);
  }
  return layers.normalise(residual, 'model.encoder.layer_norm');
}

/** From samples to what each layer of the decoder attends to. */
export function buildEncoder(source: Source): Uint8Array {
  const graph = new GraphBuilder('encoder');
  const layers = new WhisperLayers(graph, source.weights);
  const audio = encode(graph, source, logMel(graph, 'samples', source.config.num_mel_bins));
  const memory = Array.from({ length: source.config.decoder_layers }, (_, index) => {
    const [keys = '', values = ''] = layers.project(audio, `model.decoder.layers.${index}.encoder_attn`, 'k', 'v');
    return toMemory(graph, shapeOf(source), keys, values);
  });
  return graph.toModel(
    [port('samples', ['count'])],
    memory.flat().map((name) => port(name)),
  );
}

/** Only text and its end may be written: no timestamps, and none of the signs that Whisper uses for noises. */
function barredTokens({ config, generation }: Source): Float32Array {
  const barred = new Float32Array(config.vocab_size).fill(IMPOSSIBLE, generation.eos_token_id + 1);
  for (const id of generation.suppress_tokens) barred[id] = IMPOSSIBLE;
  return barred;
}

export function buildDecoder(source: Source): Uint8Array {
  const { weights, config } = source;
  const graph = new GraphBuilder('decoder');
  const [layers, step] = [new WhisperLayers(graph, weights), new DecoderStep(graph, shapeOf(source))];
  const vocabulary = quantise(weights('model.decoder.embed_tokens.weight').values, config.vocab_size);
  const lookUp = (table: string): string => graph.op('Gather', [table, 'tokens']);
  const bytes = lookUp(graph.constant([config.vocab_size, config.d_model], transposed(vocabulary)));
  const residual: Residual = {
    sum: graph.op('Mul', [graph.toFloats(bytes), lookUp(graph.constant([config.vocab_size, 1], vocabulary.scales))]),
    change: rowsOf(graph, layers.weight('model.decoder.embed_positions.weight'), 'position', 'tokens'),
  };
  for (let index = 0; index < config.decoder_layers; index++) {
    const layer = `model.decoder.layers.${index}`;
    const written = layers.normalise(residual, `${layer}.self_attn_layer_norm`);
    const recalled = step.lookBack(index, layers.project(written, `${layer}.self_attn`, 'q', 'k', 'v'));
    residual.change = layers.linear(recalled, `${layer}.self_attn.out_proj`);
    const asking = layers.normalise(residual, `${layer}.encoder_attn_layer_norm`);
    const heard = step.listen(index, layers.linear(asking, `${layer}.encoder_attn.q_proj`));
    residual.change = layers.linear(heard, `${layer}.encoder_attn.out_proj`);
    layers.feedForward(residual, layer);
  }
  const final = layers.normalise(residual, 'model.decoder.layer_norm');
  const last = graph.op('Gather', [final, graph.scalar(-1)], { axis: 1 });
  return step.toModel(multiplyTogether(graph, last, vocabulary), graph.floats(barredTokens(source)));
}
