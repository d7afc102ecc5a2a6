import { expect, test } from 'vitest';
import { packagePath } from '../../../src/package-files.ts';
import { builtInModels } from '../../../src/speech/models/built-in.ts';
import { toFloats } from '../../../src/speech/signal/frames.ts';
import { Fourier } from '../../../src/speech/signal/spectrum.ts';
import { loadVoiceEmbedder } from '../../../src/speech/worker/voice-embedder.ts';
import { SENTENCE, samplesOf } from '../support.ts';

test('a transform puts each frequency in its bin, the lowest and highest too, and can be undone', () => {
  const fourier = new Fourier(32);
  // This makes the library's memory grow under the first.
  expect(new Fourier(2 ** 21).bins).toBe(2 ** 20 + 1);
  const samples = Float32Array.from({ length: 32 }, (_, i) => 1 + 2 * Math.sin((Math.PI * 3 * i) / 16) + 3 * (-1) ** i);
  const spectrum = fourier.forward(samples);
  const found = [...spectrum.entries()].filter(([, value]) => Math.abs(value) > 1e-3);
  expect(found.map(([place, value]) => [place, Math.round(value)])).toEqual([
    [0, 32],
    [7, -32],
    [32, 96],
  ]);
  expect([...fourier.inverse(spectrum)]).toEqual([...samples].map((sample) => expect.closeTo(sample, 4)));
});

test('the built-in voice model gives what it gave through sherpa-onnx, so stored voices still match', async () => {
  const { voice } = await builtInModels();
  const [own, sherpas] = await Promise.all(
    [voice.path, packagePath('assets', 'voice-model.onnx')].map((path) => loadVoiceEmbedder({ ...voice, path })),
  );
  const samples = toFloats(await samplesOf(SENTENCE));
  for (const length of [2048, 16_384, 30_208]) {
    const speech = samples.subarray(8000, 8000 + length);
    expect([...own(speech)]).toEqual([...sherpas(speech)].map((value) => expect.closeTo(value, 1.7)));
  }
});
