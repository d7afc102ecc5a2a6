import { readFileSync } from 'node:fs';
import type { ByteSource } from '../../../src/byte-source.ts';
import { packagePath } from '../../../src/package-files.ts';
import { decodeMedia } from '../../../src/speech/media/index.ts';

export const RATE = 16_000;
export const fixture = (name: string) => readFileSync(packagePath('test/fixtures/media', name));
export const sentence = new Int16Array(
  Uint8Array.from(readFileSync(packagePath('test/fixtures/sentence.wav')).subarray(44)).buffer,
);
export const SENTENCE_SECONDS = sentence.length / RATE;

export function sourceOf(bytes: Buffer): ByteSource {
  return { size: bytes.length, read: async (offset, length) => bytes.subarray(offset, offset + length) };
}

/** A file of zeros, except for the given chunks at their offsets. */
export function sparseSource(size: number, chunks: [number, Buffer][]): ByteSource {
  return {
    size,
    async read(offset, length) {
      const bytes = Buffer.alloc(Math.min(length, size - offset));
      for (const [at, chunk] of chunks) {
        if (at >= offset + length || at + chunk.length <= offset) continue;
        chunk.copy(bytes, Math.max(0, at - offset), Math.max(0, offset - at));
      }
      return bytes;
    },
  };
}

export async function decode(input: Buffer | ByteSource) {
  const media = await decodeMedia(Buffer.isBuffer(input) ? sourceOf(input) : input);
  const chunks = [];
  for await (const chunk of media.samples) chunks.push(new Uint8Array(chunk.buffer));
  const samples = new Int16Array(Uint8Array.from(Buffer.concat(chunks)).buffer);
  return { samples, seconds: samples.length / RATE, stated: media.statedDuration, warning: media.warning() };
}

function dot(a: Int16Array, b: Int16Array) {
  let sum = 0;
  for (let i = 0; i < Math.min(a.length, b.length); i++) sum += a[i] * b[i];
  return sum;
}

export const levelOf = (samples: Int16Array) => Math.sqrt(dot(samples, samples) / dot(sentence, sentence));

/** The best correlation, 0 to 1, within the delay that codecs add. It is found on a short stretch, for speed. */
export function likeness(samples: Int16Array, original = sentence) {
  const stretch = original.subarray(4000, 12_000);
  const scores = Array.from({ length: 2400 }, (_, i) => Math.abs(dot(samples.subarray(3400 + i), stretch)));
  const delay = scores.indexOf(Math.max(...scores)) - 600;
  const a = samples.subarray(Math.max(0, delay), original.length + delay);
  const b = original.subarray(Math.max(0, -delay));
  return Math.abs(dot(a, b)) / Math.sqrt(dot(a, a) * dot(b, b));
}

interface WavFormat {
  rate?: number;
  bits?: number;
  float?: boolean;
  channels?: number;
}

export function chunk(name: string, body: Buffer, size = body.length) {
  const header = Buffer.from(`${name}size`);
  header.writeUInt32LE(size, 4);
  return Buffer.concat([header, body]);
}

export function wavHeader(dataSize: number, format: WavFormat = {}, magic = 'RIFF', before = Buffer.alloc(0)) {
  const { rate = RATE, bits = 16, float = false, channels = 1 } = format;
  const fields = Buffer.alloc(16);
  fields.writeUInt16LE(float ? 3 : 1, 0);
  fields.writeUInt16LE(channels, 2);
  fields.writeUInt32LE(rate, 4);
  fields.writeUInt32LE((rate * channels * bits) / 8, 8);
  fields.writeUInt16LE((channels * bits) / 8, 12);
  fields.writeUInt16LE(bits, 14);
  const chunks = [Buffer.from('WAVE'), before, chunk('fmt ', fields), chunk('data', Buffer.alloc(0), dataSize)];
  return chunk(magic, Buffer.concat(chunks), Math.min(dataSize + 36, 0xffff_ffff));
}

export function rf64Header(dataSize: number, format: WavFormat = {}) {
  const sizes = Buffer.alloc(28);
  sizes.writeBigUInt64LE(BigInt(dataSize + 72), 0);
  sizes.writeBigUInt64LE(BigInt(dataSize), 8);
  return wavHeader(0xffff_ffff, format, 'RF64', chunk('ds64', sizes));
}

/** The sentence as a WAV with a channel for each gain. */
export function wav(gains = [1], format: WavFormat = {}) {
  const { rate = RATE, bits = 16, float = false } = format;
  const frames = Math.floor(SENTENCE_SECONDS * rate);
  const data = Buffer.alloc((frames * gains.length * bits) / 8);
  for (let frame = 0, at = 0; frame < frames; frame++) {
    const time = (frame * RATE) / rate;
    const [before, after = 0] = sentence.subarray(Math.floor(time), Math.floor(time) + 2);
    const value = (before + (after - before) * (time % 1)) / 2 ** 15;
    for (const gain of gains) {
      if (float) at = data.writeFloatLE(value * gain, at);
      else if (bits === 8) at = data.writeUInt8(Math.round(value * gain * 128) + 128, at);
      else at = data.writeIntLE(Math.round(value * gain * 2 ** (bits - 1)), at, bits / 8);
    }
  }
  return Buffer.concat([wavHeader(data.length, { ...format, channels: gains.length }), data]);
}
