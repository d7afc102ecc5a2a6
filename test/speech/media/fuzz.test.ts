// For a longer run: SUBROSA_FUZZ_ROUNDS=100 npx vitest run test/speech/media/fuzz.test.ts
import { readdirSync } from 'node:fs';
import { createTar } from 'nanotar';
import { expect, test } from 'vitest';
import { packagePath } from '../../../src/package-files.ts';
import { SpeechError } from '../../../src/speech/errors.ts';
import { bytesOf } from '../../../src/speech/media/child/bytes.ts';
import { broadcastWavDate, isCutShort, withRightWavSize } from '../../../src/speech/media/child/containers.ts';
import { isoDate } from '../../../src/speech/media/child/dates.ts';
import { splitFlv } from '../../../src/speech/media/child/flv.ts';
import { splitAtHeaders, splitMp3 } from '../../../src/speech/media/child/joins.ts';
import { isTar, mediaIn } from '../../../src/speech/media/child/participant-files.ts';
import { splitProgramStream } from '../../../src/speech/media/child/program-stream.ts';
import { splitTransportStream } from '../../../src/speech/media/child/transport-stream.ts';
import { seededRandom } from '../../../tools/random.ts';
import { open, tone } from './in-process.ts';
import { fixture, rf64Header } from './support.ts';

const ROUNDS = Number(process.env.SUBROSA_FUZZ_ROUNDS ?? 1);
const TIMEOUT = 60_000 * ROUNDS;
const ZOOM_FOLDER = Buffer.from(
  createTar(
    ['a.wma', 'Audio Record/b.wma'].map((name) => ({ name, data: fixture('windows.wma'), attrs: { mtime: 0 } })),
  ),
);
const SEEDS = [
  ...readdirSync(packagePath('test/fixtures/timeline')).sort().map(tone),
  fixture('windows.wma'),
  ...Array(4).fill(ZOOM_FOLDER),
  Buffer.concat([rf64Header(100), Buffer.alloc(100)]),
];
const PARSERS = [
  splitAtHeaders,
  splitMp3,
  splitFlv,
  splitProgramStream,
  splitTransportStream,
  (bytes) => [{ bytes: withRightWavSize(bytes) }],
  (bytes) => (isTar(bytes) ? mediaIn(bytes) : []),
  (bytes) => void [isCutShort(bytes), broadcastWavDate(bytes)],
];

function mutator(seed: number) {
  const random = seededRandom(seed);
  const below = (count: number) => Math.floor(random(0, count));
  const pick = (items) => items[below(items.length)];
  // Most structure is near the start.
  const placeIn = (file: Buffer) => below(random() < 0.5 ? Math.min(file.length, 600) : file.length);
  const changes = [
    (file, at) => Buffer.from(file).fill(below(256), at, Math.min(file.length, at + 1)),
    (file, at) => Buffer.from(file).fill(pick([0, 0x7f, 0xff]), at, Math.min(file.length, at + 1 + below(8))),
    (file, at) => file.subarray(0, at),
    (file, at) => Buffer.concat([file.subarray(0, at), file.subarray(at + below(400))]),
    (file, at) => Buffer.concat([file.subarray(0, at), file.subarray(placeIn(file))]),
    (file, at) => Buffer.concat([file.subarray(0, at), pick(SEEDS)]),
    (file) => Buffer.concat([file, file]),
  ];
  return (): Buffer => {
    let file = pick(SEEDS);
    for (let count = 1 + below(5); count > 0; count--) file = pick(changes)(file, placeIn(file));
    return file;
  };
}

function orClearError(work) {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof SpeechError)) throw error;
  }
}

/** Runs every parser, and gives what they did wrong. None may ask for more than a fixed multiple of the bytes. */
function faultsIn(file: Buffer) {
  return PARSERS.flatMap((parse, index) => {
    let reads = 0;
    const read = (position, length) => {
      if (!(position >= 0 && length >= 0)) throw new RangeError(`${length} bytes were read at ${position}`);
      if (++reads > 200 + 2 * file.length) throw new Error(`parser ${index} does not end`);
      return bytesOf(file).read(position, length);
    };
    const parts = orClearError(() => parse({ size: file.length, read })) ?? [];
    const tracks = parts.flatMap((part) => part.tracks ?? [part]);
    const times = [...parts.map(({ duration = 0 }) => duration), ...tracks.map(({ start = 0 }) => start)];
    return [...times, ...tracks.map(({ bytes }) => bytes.size)].filter((value) => !(value >= 0 && value < Infinity));
  });
}

test('damaged containers give parts or a clear error', { timeout: TIMEOUT }, () => {
  const mutated = mutator(1);
  for (let count = 0; count < 150 * ROUNDS; count++) expect(faultsIn(mutated()), `file ${count}`).toEqual([]);
});

test('the beginning of a container, repeated, takes time in proportion', { timeout: TIMEOUT }, () => {
  const random = seededRandom(2);
  for (let count = 0; count < 8 * ROUNDS; count++) {
    const head = SEEDS[Math.floor(random(0, SEEDS.length))].subarray(0, Math.ceil(2 ** random(0, 10)));
    const before = process.cpuUsage();
    expect(faultsIn(Buffer.alloc(2 ** 18, head))).toEqual([]);
    // A microsecond for each byte is usual at worst, and work that grew with the square would take minutes.
    expect(process.cpuUsage(before).user, head.toString('hex', 0, 16)).toBeLessThan(20 * 2 ** 18);
  }
});

test('damaged dates are ISO 8601 or nothing', () => {
  const random = seededRandom(3);
  const parts = ['2025', '03', '4', '99', '-', '-', ':', ' ', 'T', 'Z', '+0100', '.5', 'Mar', '2025-03-04', '10:15'];
  const text = () => Array.from({ length: random(1, 8) }, () => parts[Math.floor(random(0, parts.length))]).join('');
  const dates = Array.from({ length: 2000 * ROUNDS }, () => isoDate(text())).filter((date) => date !== null);
  const isIso = (date) =>
    /^\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\d(Z|[+-]\d\d:\d\d)?)?$/.test(date) && !Number.isNaN(Date.parse(date));
  expect(dates.length).toBeGreaterThan(50);
  expect(dates.filter((date) => !isIso(date))).toEqual([]);
});

test('damaged files give whole blocks or a clear error from the decoder', { timeout: TIMEOUT }, () => {
  const mutated = mutator(4);
  let decoded = 0;
  for (let count = 0; count < 30 + 6 * ROUNDS; count++) {
    orClearError(() => {
      const source = open(mutated());
      source.read((block) => {
        if (block.length !== source.channels) throw new Error(`file ${count} changed its channels`);
      });
      decoded++;
    });
  }
  expect(decoded).toBeGreaterThan(3);
});
