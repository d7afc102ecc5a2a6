// The decoder of the child process, run in this one, which spares half a second for each file.
import { readFileSync } from 'node:fs';
import { vi } from 'vitest';
import { packagePath } from '../../../src/package-files.ts';
import { loadFfmpeg } from '../../../src/speech/media/child/ffmpeg.ts';
import { openSource } from '../../../src/speech/media/child/source.ts';

const current = vi.hoisted(() => ({ file: Buffer.alloc(0) }));
vi.mock('../../../src/speech/media/child/parent.ts', () => ({
  ask: ({ offset, length }) => current.file.subarray(offset, offset + length),
}));
const ffmpeg = await loadFfmpeg();

export const tone = (name: string) => readFileSync(packagePath('test/fixtures/timeline', name));

export function open(file: Buffer) {
  current.file = file;
  return openSource(ffmpeg, file.length);
}
