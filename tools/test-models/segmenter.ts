import { port } from '../../src/speech/onnx/graph-builder.ts';
import { onnx } from '../../src/speech/onnx/proto.ts';

const METADATA = {
  num_speakers: 3,
  powerset_max_classes: 2,
  num_classes: 7,
  sample_rate: 16_000,
  window_size: 160_000,
  receptive_field_size: 991,
  receptive_field_shift: 270,
  model_type: 'pyannote-segmentation-3.0',
  version: 1,
  model_author: 'pyannote',
};
const PUBLISHED_NAMES: Record<string, string> = { input: 'x', output: 'y' };

/** Gives another export of pyannote's segmentation-3.0 the ports and metadata of sherpa-onnx's. */
export function asPublishedSegmenter(file: Uint8Array): Uint8Array {
  const model = onnx.ModelProto.decode(file);
  const renamed = (names?: string[] | null): string[] => (names ?? []).map((name) => PUBLISHED_NAMES[name] ?? name);
  const node = model.graph?.node?.map((old) => ({ ...old, input: renamed(old.input), output: renamed(old.output) }));
  return onnx.ModelProto.encode({
    irVersion: model.irVersion,
    opsetImport: model.opsetImport.filter(({ domain }) => !domain),
    graph: { ...model.graph, node, input: [port('x', ['N', 1, 'T'])], output: [port('y', ['N', 'frames', 7])] },
    metadataProps: Object.entries(METADATA).map(([key, value]) => ({ key, value: String(value) })),
  }).finish();
}
