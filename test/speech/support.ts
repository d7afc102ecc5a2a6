import { readFileSync } from 'node:fs';
import { packagePath } from '../../src/package-files.ts';
import { decodeMedia } from '../../src/speech/media/index.ts';
import { childrenOf } from '../support/processes.ts';

export const RATE = 16_000;
export const DIALOGUE = packagePath('test', 'fixtures', 'dialogue.opus');
export const SAMPLE = packagePath('assets', 'sample-meeting.opus');
export const SENTENCE = packagePath('test', 'fixtures', 'sentence.wav');
export const GERMAN = packagePath('test', 'fixtures', 'german.opus');
export const REPEATED_DIGITS = packagePath('test', 'fixtures', 'repeated-digits.flac');
export const TIMED = packagePath('test', 'fixtures', 'timed.opus');
export const TIMED_WORDS = JSON.parse(readFileSync(packagePath('test', 'fixtures', 'timed.json'), 'utf8'));

export function sourceOf(path) {
  const bytes = readFileSync(path);
  return { size: bytes.length, read: async (offset, length) => bytes.subarray(offset, offset + length) };
}

export async function collect(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}

export function concatenate(chunks) {
  const bytes = Buffer.concat(chunks.map((chunk) => Buffer.from(chunk.buffer, chunk.byteOffset, chunk.byteLength)));
  return new Int16Array(new Uint8Array(bytes).buffer);
}

export async function samplesOf(path) {
  return concatenate(await collect((await decodeMedia(sourceOf(path))).samples));
}

export async function* inChunks(samples, size = 8000) {
  for (let start = 0; start < samples.length; start += size) yield samples.subarray(start, start + size);
}

export function textOf({ segments }) {
  return segments.map(({ text }) => text).join(' ');
}

export function workersOf(pid) {
  return childrenOf(pid).filter(({ command }) => command.includes('worker/main.js'));
}
