import { GraphBuilder, port } from './graph-builder.ts';
import { LAYERS, MoonshineLayers, WIDTH } from './moonshine-layers.ts';
import { StockWeights } from './stock-weights.ts';

/** Turns samples into a vector for each 24 ms. */
function toFrames(graph: GraphBuilder, stock: StockWeights, samples: string): string {
  const convolve = (input: string, name: string, stride: number, ...bias: string[]): string => {
    const bytes = new Int8Array(stock.bytes(`${name}.weight_quantized`).buffer);
    const [scale = 0] = stock.floats(`${name}.weight_scale`);
    const [offset = 0] = stock.floats(`${name}.weight_zero_point`);
    const kernel = graph.dequantise(graph.constant(stock.dims(`${name}.weight_quantized`), bytes), scale, offset);
    const biases = bias.map((weight) => graph.floats(stock.floats(weight)));
    return graph.op('Conv', [input, kernel, ...biases], { strides: [stride] });
  };
  const groupWeight = (opType: string): string =>
    graph.constant([WIDTH, 1], stock.floats(stock.inputOf(opType, `groupnorm/${opType}`, 1)));

  const filtered = graph.op('Tanh', [convolve(graph.reshape(samples, 1, 1, -1), 'conv1', 64)]);
  const unit = [1, 0].map((value) => graph.floats([value]));
  const standard = graph.op('InstanceNormalization', [graph.reshape(filtered, 1, 1, -1), ...unit]);
  const scaled = graph.op('Mul', [graph.reshape(standard, 1, WIDTH, -1), groupWeight('Mul')]);
  const first = graph.op('Add', [scaled, groupWeight('Add')]);
  const second = graph.op('runtime.Gelu', [convolve(first, 'conv2', 3, 'conv2.bias')]);
  const third = graph.op('runtime.Gelu', [convolve(second, 'conv3', 2, 'conv3.bias')]);
  return graph.op('Transpose', [graph.reshape(third, WIDTH, -1)]);
}

/** The published encoder's weights in a graph of the runtime's fused operators. */
export function buildEncoder(file: Uint8Array): Uint8Array {
  const stock = new StockWeights(file);
  const graph = new GraphBuilder('encoder');
  const layers = new MoonshineLayers(graph, stock, 'floats');
  const frames = toFrames(graph, stock, 'input_values');
  const stream = layers.startStream(frames);
  const count = graph.op('Squeeze', [graph.op('Shape', [frames], { end: 1 })]);
  const rotate = layers.rotation(graph.op('Range', [graph.scalar(0), count, graph.scalar(1)]));

  for (const index of LAYERS) {
    const layer = `layers.${index}`;
    const heard = layers.normalise(stream, `${layer}.input_layernorm.weight`);
    stream.change = layers.selfAttention(heard, `${layer}/self_attn`, rotate);
    const attended = layers.normalise(stream, `${layer}.post_attention_layernorm.weight`);
    const wide = graph.op('runtime.Gelu', [layers.linear(attended, `${layer}/mlp/fc1`, `${layer}.mlp.fc1.bias`)]);
    stream.change = layers.linear(wide, `${layer}/mlp/fc2`, `${layer}.mlp.fc2.bias`);
  }
  const output = graph.reshape(layers.normalise(stream, 'layer_norm.weight'), 1, -1, WIDTH);
  return graph.toModel([port('input_values', [1, 'samples'])], [port(output, [1, 'frames', WIDTH])]);
}
