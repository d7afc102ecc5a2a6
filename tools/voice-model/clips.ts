import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { SAMPLE_RATE } from '../../src/protocol/limits.ts';
import { frameLevels } from '../../src/speech/signal/frames.ts';
import type { Activity } from '../../src/speech/tasks.ts';
import { loadSpeechDetector } from '../../src/speech/worker/speech-detector.ts';

const HELD_OUT_EVERY = 5;

export interface Clip {
  samples: Float32Array;
  activity: Activity;
}

export function decode(path: string): Float32Array {
  const args = ['-v', 'error', '-i', path, '-ac', '1', '-ar', String(SAMPLE_RATE), '-f', 'f32le', '-'];
  return new Float32Array(new Uint8Array(execFileSync('ffmpeg', args, { maxBuffer: 2 ** 28 })).buffer);
}

/** The files in the corpus's voices/, one speaker each. Every fifth is kept out of training. */
export function readClips(corpus: string, part: 'training' | 'held-out'): Clip[] {
  const detect = loadSpeechDetector();
  return readdirSync(join(corpus, 'voices'))
    .sort()
    .filter((_, index) => (index % HELD_OUT_EVERY === 0) === (part === 'held-out'))
    .map((name) => decode(join(corpus, 'voices', name)))
    .map((samples) => ({ samples, activity: detect(samples) }));
}

/** The clip with other samples, which may be faster or slower. It saves detecting the same speech again. */
export function withSamples(clip: Clip, samples: Float32Array): Clip {
  const levels = frameLevels(samples);
  const speed = clip.samples.length / samples.length;
  const speech = Uint8Array.from(levels, (_, frame) => clip.activity.speech[Math.floor(frame * speed)] ?? 0);
  return { samples, activity: { speech, levels } };
}
