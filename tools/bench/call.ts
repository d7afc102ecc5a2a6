import { readFileSync } from 'node:fs';
import { openFileSource } from '../../src/byte-source.ts';
import { packagePath } from '../../src/package-files.ts';
import { SAMPLE_RATE } from '../../src/protocol/limits.ts';
import type { LiveTrack } from '../../src/protocol/recordings.ts';
import type { Transcript } from '../../src/protocol/transcripts.ts';
import { decodeMedia } from '../../src/speech/media/index.ts';

const ECHO = { delay: 0.12 * SAMPLE_RATE, level: 0.3 };
const NOISE_LEVEL = 30;

/** The sample meeting as a call on loudspeakers: its first speaker at the microphone, the others remote and echoing. */
export interface SampleCall {
  seconds: number;
  /** When each turn ends. */
  turnEnds: number[];
  /** Whole seconds of a track. The call repeats for as long as it is asked. */
  pcm(track: LiveTrack, from: number, seconds: number): Buffer;
}

export async function loadSampleCall(): Promise<SampleCall> {
  const { duration, segments }: Transcript = JSON.parse(
    readFileSync(packagePath('test/fixtures/sample-meeting.json'), 'utf8'),
  );
  const seconds = Math.ceil(duration);
  const system = new Int16Array(seconds * SAMPLE_RATE);
  const source = await openFileSource(packagePath('assets/sample-meeting.opus'));
  let position = 0;
  for await (const samples of (await decodeMedia(source)).samples) {
    system.set(samples, position);
    position += samples.length;
  }
  await source.close();

  const near = new Int16Array(system.length);
  for (const { start, end } of segments.filter(({ speaker }) => speaker === segments[0]?.speaker)) {
    const turn = system.subarray(Math.floor(start * SAMPLE_RATE), Math.ceil(end * SAMPLE_RATE));
    near.set(turn, Math.floor(start * SAMPLE_RATE));
    turn.fill(0);
  }
  const mic = near.map(
    (sample, n) => 0.7 * sample + ECHO.level * (system[n - ECHO.delay] ?? 0) + NOISE_LEVEL * (Math.random() - 0.5),
  );

  const tracks = { mic, system };
  const secondOf = (track: LiveTrack, n: number): Buffer =>
    Buffer.from(tracks[track].buffer, 2 * SAMPLE_RATE * (n % seconds), 2 * SAMPLE_RATE);
  return {
    seconds,
    turnEnds: segments.map(({ end }) => end),
    pcm: (track, from, count) => Buffer.concat(Array.from({ length: count }, (_, n) => secondOf(track, from + n))),
  };
}
