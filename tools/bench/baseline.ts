// The usual way to run these models: Silero feeds one recogniser on two threads, with the files as published and no
// speakers. Arguments: the folder of those files, and a WAV file. The time that it prints leaves out Node's own start.
import { join } from 'node:path';
import { SAMPLE_RATE } from '../../src/protocol/limits.ts';
import type { Segment } from '../../src/protocol/transcripts.ts';
import { FRAME_SAMPLES } from '../../src/speech/signal/frames.ts';

const began = performance.now();
const { sherpa } = await import('../../src/speech/sherpa/runtime.ts');
const [folder = '', path = ''] = process.argv.slice(2);

const sileroVad = {
  model: join(folder, 'silero.onnx'),
  threshold: 0.5,
  minSilenceDuration: 0.5,
  minSpeechDuration: 0.25,
  maxSpeechDuration: 20,
  windowSize: FRAME_SAMPLES,
};
const vad = new sherpa.Vad({ sileroVad, sampleRate: SAMPLE_RATE, numThreads: 1 }, 60);
const moonshine = { encoder: join(folder, 'encoder.onnx'), mergedDecoder: join(folder, 'decoder.onnx') };
const recogniser = new sherpa.OfflineRecognizer({
  modelConfig: { moonshine, tokens: join(folder, 'tokens.txt'), numThreads: 2 },
});
const segments: Segment[] = [];

function readFoundSpeech(): void {
  for (; !vad.isEmpty(); vad.pop()) {
    const { start, samples } = vad.front(false);
    const stream = recogniser.createStream();
    stream.acceptWaveform({ samples, sampleRate: SAMPLE_RATE });
    recogniser.decode(stream);
    const times = { start: start / SAMPLE_RATE, end: (start + samples.length) / SAMPLE_RATE };
    segments.push({ speaker: '', speaker_id: 0, ...times, text: recogniser.getResult(stream).text });
  }
}

const { samples } = sherpa.readWave(path);
for (let start = 0; start < samples.length; start += FRAME_SAMPLES) {
  vad.acceptWaveform(samples.subarray(start, start + FRAME_SAMPLES));
  readFoundSpeech();
}
vad.flush();
readFoundSpeech();
console.log(JSON.stringify({ seconds: (performance.now() - began) / 1000, transcript: { segments } }));
