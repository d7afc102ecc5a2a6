import { describe, test } from 'vitest';
import { decodeMedia } from '../../../src/speech/media/index.ts';
import {
  chunk,
  decode,
  fixture,
  levelOf,
  likeness,
  rf64Header,
  SENTENCE_SECONDS,
  sentence,
  sparseSource,
  wav,
  wavHeader,
} from './support.ts';

const pcm = Buffer.from(sentence.buffer);

describe.concurrent('rates, depths and channels', () => {
  test.for([
    ['8 bits at 11 kHz', [1], { rate: 11_025, bits: 8 }],
    ['24 bits at 96 kHz, the same on both sides', [1, 1], { rate: 96_000, bits: 24 }],
    ['speech on one side only', [0, 1], {}],
    ['sides in opposite phase', [1, -1], {}],
    ['speech where 5.1 has its bass channel', [0, 0, 0, 1, 0, 0], { rate: 48_000, bits: 32 }],
  ] as const)('%s keeps its sound and level', async ([, gains, format], { expect }) => {
    const { samples, seconds, warning } = await decode(wav([...gains], format));
    expect(seconds).toBeCloseTo(SENTENCE_SECONDS, 2);
    expect(likeness(samples)).toBeGreaterThan(0.97);
    expect(levelOf(samples)).toBeCloseTo(1, 1);
    expect(warning).toBeNull();
  });

  test.for([1e-5, 30])('floats at %d times the usual level survive', async (gain, { expect }) => {
    const { samples } = await decode(wav([gain], { bits: 32, float: true }));
    expect(likeness(samples)).toBeGreaterThan(0.95);
  });
});

describe.concurrent('the size in a WAV header', () => {
  test.for([
    ['right, with tags after the sound', [wavHeader(pcm.length), pcm, chunk('LIST', Buffer.from('INFO'))]],
    ['zero', [wavHeader(0), pcm]],
    ['too small', [wavHeader(20_000), pcm]],
    ['a placeholder', [wavHeader(0x7fff_ffff), pcm]],
    ['in RF64', [rf64Header(pcm.length), pcm]],
    ['zero in RF64', [rf64Header(0), pcm]],
  ] as const)('%s gives exactly the samples', async ([, parts], { expect }) => {
    const { samples, stated, warning } = await decode(Buffer.concat(parts));
    expect(Buffer.from(samples.buffer).equals(pcm)).toBe(true);
    expect(stated).toBeCloseTo(SENTENCE_SECONDS, 2);
    expect(warning).toBeNull();
  });

  test('overflowed past 4 GiB still gives the whole duration', async ({ expect }) => {
    const size = 48_000 * 4 * 7 * 3600;
    const header = wavHeader(size % 2 ** 32, { rate: 48_000, channels: 2 });
    const media = await decodeMedia(sparseSource(header.length + size, [[0, header]]));
    for await (const _ of media.samples) break;
    expect(media.statedDuration).toBeCloseTo(7 * 3600);
  });
});

test('an MP4 with its sound past 2 GiB and its index past 4 GiB decodes to the same samples', async ({ expect }) => {
  const file = fixture('index-last.m4a');
  const [soundAt, indexAt] = [file.indexOf('mdat') - 4, file.lastIndexOf('moov') - 4];
  const [shift, farIndexAt] = [3 * 2 ** 30, 5 * 2 ** 30];
  const wideHeader = Buffer.from('\0\0\0\x01mdat--size--');
  wideHeader.writeBigUInt64BE(BigInt(farIndexAt - soundAt), 8);
  const index = Buffer.from(file.subarray(indexAt));
  const firstOffsetAt = index.indexOf('stco') + 12;
  index.writeUInt32BE(index.readUInt32BE(firstOffsetAt) + shift, firstOffsetAt);
  const far = sparseSource(farIndexAt + index.length, [
    [0, Buffer.concat([file.subarray(0, soundAt), wideHeader])],
    [shift, file.subarray(0, indexAt)],
    [farIndexAt, index],
  ]);
  expect(await decode(far)).toEqual(await decode(file));
});
