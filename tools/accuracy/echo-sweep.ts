// Prints the echo table of docs/developing/benchmarks.md: `npx tsx tools/accuracy/echo-sweep.ts CORPUS [live]`.
import { join } from 'node:path';
import { openFileSource } from '../../src/byte-source.ts';
import { createSpeechEngine } from '../../src/speech/engine.ts';
import { decodeMedia } from '../../src/speech/media/index.ts';
import { toFloats } from '../../src/speech/signal/frames.ts';
import { SampleBuffer } from '../../src/speech/stream/sample-buffer.ts';
import { makeCall, openCall, type Setting } from './calls.ts';
import { corpusArgument, readReference, wordErrorPercent } from './corpus.ts';
import { type Score, score } from './score.ts';

const RECORDINGS = ['read-2', 'read-3'];
const SETTINGS: Record<string, Setting> = {
  headphones: {},
  '20 ms, -10 dB': { echo: { milliseconds: 20, level: -10 } },
  '60 ms, +6 dB': { echo: { milliseconds: 60, level: 6 } },
  '150 ms, -35 dB': { echo: { milliseconds: 150, level: -35 } },
  '300 ms, -20 dB': { echo: { milliseconds: 300, level: -20 } },
  '400 ms, 0 dB': { echo: { milliseconds: 400, level: 0 } },
  '100 then 260 ms, 0 dB': { echo: { milliseconds: 100, laterMilliseconds: 260, level: 0 } },
  '200 ms, 0 dB, harsh': { echo: { milliseconds: 200, level: 0, drive: 4, reverberation: 0.7, drift: 150 } },
  'double talk, headphones': { lateSeconds: 4 },
  'double talk, 120 ms, -10 dB': { lateSeconds: 4, echo: { milliseconds: 120, level: -10 } },
  'double talk, 250 ms, +6 dB': { lateSeconds: 4, echo: { milliseconds: 250, level: 6 } },
};

async function readSamples(path: string): Promise<Float32Array> {
  const source = await openFileSource(path);
  const buffer = new SampleBuffer();
  for await (const chunk of (await decodeMedia(source)).samples) buffer.push(chunk);
  await source.close();
  return toFloats(buffer.copy(0, buffer.end));
}

const corpus = corpusArgument();
const pace = process.argv[3] === 'live' ? 'live' : 'backlog';
const recordings = await Promise.all(
  RECORDINGS.map(async (name) => ({
    samples: await readSamples(join(corpus, `${name}.flac`)),
    turns: readReference(corpus, name).segments,
  })),
);
const engine = createSpeechEngine();
console.log("| echo | WER | WER of the user's words | speakers counted |\n| --- | --- | --- | --- |");
try {
  for (const [name, setting] of Object.entries(SETTINGS)) {
    const [user, remote]: [Score[], Score[]] = [[], []];
    const counts: string[] = [];
    for (const { samples, turns } of recordings) {
      const call = makeCall(samples, turns, turns[1]?.speaker ?? '', setting);
      const options = { isMicrophoneShared: async () => false };
      const { transcript, userSpeakerId } = await engine.transcribeTracks(openCall(call, pace), options);
      // Each side is scored alone, so that words given to the wrong side count twice and overlap has no order.
      const side = (isUser: boolean): typeof transcript.segments =>
        transcript.segments.filter(({ speaker_id }) => (speaker_id === userSpeakerId) === isUser);
      user.push(score({ segments: call.user }, { segments: side(true) }));
      remote.push(score({ segments: call.remote }, { segments: side(false) }));
      const { speakers, trueSpeakers } = score({ segments: turns }, transcript);
      counts.push(`${speakers} of ${trueSpeakers}`);
    }
    const percents = [[...user, ...remote], user].map((scores) => `${wordErrorPercent(scores).toFixed(1)}%`);
    console.log(`| ${[name, ...percents, counts.join(', ')].join(' | ')} |`);
  }
} finally {
  await engine.close();
}
