// CAM++ (Wang and others, 2023) as an ONNX graph, over the weights of 3D-Speaker's checkpoint.
import { GraphBuilder, port } from '../../src/speech/onnx/graph-builder.ts';
import { type Graph, onnx } from '../../src/speech/onnx/proto.ts';
import type { Weight } from '../../src/speech/onnx/safetensors.ts';

const BANDS = 80;
const EMBEDDING_SIZE = 192;
const SEGMENT_FRAMES = 100;
const DENSE_BLOCKS = [
  { layers: 12, dilation: 1 },
  { layers: 24, dilation: 2 },
  { layers: 16, dilation: 2 },
];

class Layers {
  readonly graph = new GraphBuilder('campplus');
  readonly #read: (name: string) => Weight;

  constructor(read: (name: string) => Weight) {
    this.#read = read;
  }

  #weight(name: string): string {
    const { shape, values } = this.#read(name);
    return this.graph.constant(shape, values);
  }

  /** Padded so that only its stride changes the size. The stride is along the first axis after the channels. */
  convolve(input: string, name: string, { stride = 1, dilation = 1, hasBias = false } = {}): string {
    const kernel = this.#read(`${name}.weight`).shape.slice(2);
    const padding = kernel.map((size) => (dilation * (size - 1)) / 2);
    const weights = (hasBias ? ['weight', 'bias'] : ['weight']).map((part) => this.#weight(`${name}.${part}`));
    return this.graph.op('Conv', [input, ...weights], {
      kernel_shape: kernel,
      pads: [...padding, ...padding],
      strides: kernel.map((_, axis) => (axis === 0 ? stride : 1)),
      dilations: kernel.map(() => dilation),
    });
  }

  /** `scaleAndShift` stands in where the layer learnt none. */
  normalise(input: string, name: string, scaleAndShift?: string[]): string {
    const stored = (...parts: string[]): string[] => parts.map((part) => this.#weight(`${name}.${part}`));
    const affine = scaleAndShift ?? stored('weight', 'bias');
    return this.graph.op('BatchNormalization', [input, ...affine, ...stored('running_mean', 'running_var')]);
  }

  activate(input: string, name: string): string {
    return this.graph.op('Relu', [this.normalise(input, name)]);
  }

  meanOverTime(input: string): string {
    return this.graph.op('ReduceMean', [input], { axes: [2] });
  }

  frameCount(input: string): string {
    return this.graph.op('Gather', [this.graph.op('Shape', [input]), this.graph.integers(2)]);
  }
}

function residualBlock(net: Layers, input: string, name: string, stride: number): string {
  const inner = net.activate(net.convolve(input, `${name}.conv1`, { stride }), `${name}.bn1`);
  const change = net.normalise(net.convolve(inner, `${name}.conv2`), `${name}.bn2`);
  const shortcut =
    stride === 1 ? input : net.normalise(net.convolve(input, `${name}.shortcut.0`, { stride }), `${name}.shortcut.1`);
  return net.graph.op('Relu', [net.graph.op('Add', [change, shortcut])]);
}

/** Treats the filterbanks as a picture, and gives 32 channels for each of 10 bands. */
function frontEnd(net: Layers, features: string): string {
  const { graph } = net;
  const picture = graph.op('Unsqueeze', [graph.op('Transpose', [features], { perm: [0, 2, 1] }), graph.integers(1)]);
  let value = net.activate(net.convolve(picture, 'head.conv1'), 'head.bn1');
  for (const layer of ['head.layer1', 'head.layer2']) {
    value = residualBlock(net, residualBlock(net, value, `${layer}.0`, 2), `${layer}.1`, 1);
  }
  value = net.activate(net.convolve(value, 'head.conv2', { stride: 2 }), 'head.bn2');
  return graph.reshape(value, 0, 32 * (BANDS / 8), -1);
}

/** For each frame, the mean of the whole input plus that of the frame's own segment. */
function context(net: Layers, input: string): string {
  const { graph } = net;
  // As PyTorch exports it. ONNX Runtime 1.28 gets a last, shorter segment wrong, and tests must see that.
  const pooling = { kernel_shape: [SEGMENT_FRAMES], strides: [SEGMENT_FRAMES], ceil_mode: 1, count_include_pad: 1 };
  const segments = graph.op('Unsqueeze', [graph.op('AveragePool', [input], pooling), graph.integers(3)]);
  const repeated = graph.reshape(graph.op('Expand', [segments, graph.integers(1, 1, 1, SEGMENT_FRAMES)]), 0, 0, -1);
  const ownSegment = graph.op('Slice', [repeated, graph.integers(0), net.frameCount(input), graph.integers(2)]);
  return graph.op('Add', [net.meanOverTime(input), ownSegment]);
}

/** Adds channels to its input, each masked by what the context makes of it. */
function denseLayer(net: Layers, input: string, name: string, dilation: number): string {
  const { graph } = net;
  const narrowed = net.convolve(net.activate(input, `${name}.nonlinear1.batchnorm`), `${name}.linear1`);
  const hidden = net.activate(narrowed, `${name}.nonlinear2.batchnorm`);
  const around = context(net, hidden);
  const squeezed = graph.op('Relu', [net.convolve(around, `${name}.cam_layer.linear1`, { hasBias: true })]);
  const mask = graph.op('Sigmoid', [net.convolve(squeezed, `${name}.cam_layer.linear2`, { hasBias: true })]);
  const added = graph.op('Mul', [net.convolve(hidden, `${name}.cam_layer.linear_local`, { dilation }), mask]);
  return graph.op('Concat', [input, added], { axis: 1 });
}

/** Each channel's mean, and its unbiased standard deviation. */
function statistics(net: Layers, input: string): string {
  const { graph } = net;
  const mean = net.meanOverTime(input);
  const deviation = graph.op('Sub', [input, mean]);
  const squares = graph.op('ReduceSumSquare', [deviation], { axes: [2] });
  const freedom = graph.op('Sub', [graph.toFloats(net.frameCount(input)), graph.floats([1])]);
  return graph.op('Concat', [mean, graph.op('Sqrt', [graph.op('Div', [squares, freedom])])], { axis: 1 });
}

function campplusGraph(net: Layers): Graph {
  const { graph } = net;
  const halved = net.convolve(frontEnd(net, 'x'), 'xvector.tdnn.linear', { stride: 2 });
  let value = net.activate(halved, 'xvector.tdnn.nonlinear.batchnorm');
  for (const [index, { layers, dilation }] of DENSE_BLOCKS.entries()) {
    for (let layer = 1; layer <= layers; layer++) {
      value = denseLayer(net, value, `xvector.block${index + 1}.tdnnd${layer}`, dilation);
    }
    const transit = `xvector.transit${index + 1}`;
    value = net.convolve(net.activate(value, `${transit}.nonlinear.batchnorm`), `${transit}.linear`);
  }
  const pooled = statistics(net, net.activate(value, 'xvector.out_nonlinear.batchnorm'));
  const projected = graph.op('Squeeze', [net.convolve(pooled, 'xvector.dense.linear'), graph.integers(2)]);
  const unchanged = [1, 0].map((fill) => graph.floats(new Float32Array(EMBEDDING_SIZE).fill(fill)));
  // No ReLU follows. With one, strangers would have a cosine of about 0.36 in place of 0.06.
  graph.op('Identity', [net.normalise(projected, 'xvector.dense.nonlinear.batchnorm', unchanged)], {}, ['embedding']);
  const [input, output] = [port('x', ['N', 'T', BANDS]), port('embedding', ['N', EMBEDDING_SIZE])];
  return graph.toGraph([input], [output]);
}

/** With the ports, opset and metadata of sherpa-onnx's `scripts/3dspeaker/export-onnx.py`. */
export function campplusModel(read: (name: string) => Weight): Uint8Array {
  const metadata = {
    framework: '3d-speaker',
    language: 'Chinese-English',
    sample_rate: 16_000,
    output_dim: EMBEDDING_SIZE,
    normalize_samples: 1,
    feature_normalize_type: 'global-mean',
  };
  return onnx.ModelProto.encode({
    irVersion: 7,
    opsetImport: [{ version: 13 }],
    graph: campplusGraph(new Layers(read)),
    metadataProps: Object.entries(metadata).map(([key, value]) => ({ key, value: String(value) })),
  }).finish();
}
