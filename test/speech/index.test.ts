import { expect, test, vi } from 'vitest';

const { loaded, watch } = vi.hoisted(() => {
  const loaded = [];
  return { loaded, watch: (name) => () => ({ count: loaded.push(name) }) };
});
vi.mock('../../src/speech/onnx/runtime.ts', watch('the ONNX runtime'));
vi.mock('../../src/speech/onnx/proto.ts', watch('the builder of graphs'));
vi.mock('../../src/speech/sherpa/runtime.ts', watch('sherpa-onnx'));
vi.mock('../../src/speech/media/child/ffmpeg.ts', watch('FFmpeg'));
vi.mock('../../src/speech/signal/spectrum.ts', watch('the WebAssembly FFT'));

test('importing the way into speech loads nothing heavy', async () => {
  await import('../../src/speech/index.ts');
  expect(loaded).toEqual([]);
});
