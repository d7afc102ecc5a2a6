// SUBROSA_FUZZ_RUNS makes these longer, and SUBROSA_FUZZ_SEED gives other files.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { FORMATS } from '../../src/formats/index.ts';
import { UnreadableTranscript } from '../../src/formats/read/errors.ts';
import { isTranscriptFile } from '../../src/formats/read/sniff.ts';
import { packagePath } from '../../src/package-files.ts';
import { MAX_CUE_LENGTH, MAX_NAME_LENGTH, MAX_RECORDING_SECONDS } from '../../src/protocol/limits.ts';
import { retime } from '../../src/protocol/retime.ts';
import { DamagedBackup } from '../../src/server/backup/age-file.ts';
import { drain, unpackTar } from '../../src/server/backup/tar.ts';
import { unpack } from '../../src/server/models/unpack.ts';
import { tarOf } from '../server/models/support.ts';
import { fixture } from '../support/client.ts';
import { findProgram } from '../support/programs.ts';
import { documentXml, LAYOUTS, paragraphsOf, read, zipOf } from './support.ts';

const RUNS = Number(process.env.SUBROSA_FUZZ_RUNS ?? 1000);
const SEED = Number(process.env.SUBROSA_FUZZ_SEED ?? 15);
const PATIENCE = { timeout: Math.max(120_000, 20 * RUNS) };
const check = (share, arbitrary, predicate) =>
  fc.assert(fc.asyncProperty(arbitrary, predicate), { seed: SEED, numRuns: Math.ceil(share * RUNS) });

const FRAGMENTS = [
  ...'\n|\n\n| |  |\t|: |-->| --> |0:01|99:59:60|00:00:01.000|<00:00:01.500>|<u>|</u>|<v |>|>> |- |(|)|[|]|"|,|-|1e999'.split(
    '|',
  ),
  ...'**|&#0;|&#xd800;|\\ud800|\\u0000|\u0301|好|😀|null|{}|[]|<w:p>|<w:br/>|Speaker 1'.split('|'),
].map((text) => Buffer.from(text));

/** One of the samples, with a few stretches replaced by noise, by a telling fragment, or by another of its stretches. */
function damaged(samples) {
  const filling = fc.oneof(fc.uint8Array({ maxLength: 6 }), fc.constantFrom(...FRAGMENTS), fc.nat(2000));
  const edit = fc.tuple(fc.noBias(fc.nat(1e6)), fc.constantFrom(0, 0, 1, 7, 'as much'), filling);
  return fc.tuple(fc.noBias(fc.constantFrom(...samples)), fc.array(edit, { maxLength: 5 })).map(([sample, edits]) =>
    edits.reduce((bytes, [place, removed, given]) => {
      const [at, from] = [place % (bytes.length + 1), Number(given) % bytes.length];
      const added = typeof given === 'number' ? bytes.subarray(from, from + 60) : given;
      const rest = bytes.subarray(at + (removed === 'as much' ? added.length : removed));
      return Buffer.concat([bytes.subarray(0, at), added, rest]);
    }, Buffer.from(sample)),
  );
}

async function expectSoundOrRefused(bytes) {
  isTranscriptFile(bytes);
  const file = await read(bytes).catch((error) => error);
  if (file instanceof Error) return void expect(file).toBeInstanceOf(UnreadableTranscript);
  const isTimely = ({ start, end }) => start >= 0 && start <= end && end <= file.duration;
  const isSound = ({ name, text, words, ...span }, index) =>
    isTimely(span) &&
    span.start >= (file.turns[index - 1]?.start ?? 0) &&
    !/[\p{Cc}\p{Cs}]/u.test(name + text) &&
    name.length <= MAX_NAME_LENGTH &&
    text !== '' &&
    text.length <= MAX_CUE_LENGTH &&
    (!words || (words.every(isTimely) && words.map((word) => word.text).join('') === text.replaceAll(' ', '')));
  expect(file.turns.filter((turn, index) => !isSound(turn, index))).toEqual([]);
  expect(file.duration).toBeLessThanOrEqual(MAX_RECORDING_SECONDS);
}

test('any bytes give a sound transcript or a clear refusal', PATIENCE, async () => {
  const segments = ['Go on.', '好的。'].map((text, n) => {
    const span = { start: n, end: n + 1 };
    return { speaker: `Speaker ${n}`, speaker_id: n, ...span, text, words: retime([], text, span) };
  });
  const offsets = { from: 0, to: 900 };
  const faults = readdirSync(packagePath('test', 'fixtures', 'faults')).filter((name) =>
    /\.(vtt|srt|sbv|txt|json|docx)$/.test(name),
  );
  const samples = [
    '',
    fixture('teams.vtt'),
    JSON.stringify({ transcription: [{ offsets, text: ' Go', tokens: [{ text: ' Go', offsets }] }] }),
    ...faults.map((name) => fixture(`faults/${name}`)),
    ...Object.values(LAYOUTS).map(([text]) => text),
    ...['json', 'txt', 'md'].map((format) => FORMATS[format].write({ duration: 9, segments }, 'Garden')),
  ];
  await check(1, damaged(samples), expectSoundOrRefused);
});

test('so does any XML in a DOCX', PATIENCE, async () => {
  const xml = documentXml(paragraphsOf(['\nAna   0:03\nR&amp;D is late.', 'Ben  0:09', 'Yes.']));
  await check(0.1, damaged([xml]), async (bytes) =>
    expectSoundOrRefused(await zipOf({ 'word/document.xml': bytes }, 'STORE')),
  );
});

const TAR = tarOf([
  { path: 'pack/README', content: 'Hello' },
  { path: 'pack/net.onnx', content: 'weights'.repeat(20) },
]);

/** Most damage to a header would only fail its checksum, so that is made right again. */
function withChecksums(bytes) {
  for (let at = 0; at + 512 <= bytes.length; at += 512) {
    const header = bytes.subarray(at, at + 512);
    if (!header.includes('ustar')) continue;
    const sum = header.fill(' ', 148, 156).reduce((total, byte) => total + byte, 0);
    header.write(`${sum.toString(8).padStart(6, '0')}\0`, 148);
  }
  return bytes;
}

const oddSize = fc
  .constantFrom('-1000', '-1', '1e9', '77777777777', `${'\xff'.repeat(10)}\xfe\0`, `\x80${'\xff'.repeat(11)}`, '\x81')
  .map((size) =>
    Buffer.from(TAR)
      .fill(0, 124, 136)
      .fill(size, 124, 124 + size.length, 'latin1'),
  );
const damagedTar = fc.oneof({ arbitrary: damaged([TAR]), weight: 5 }, oddSize).map(withChecksums);

test("a backup's archive gives entries of a real size, or is called damaged", PATIENCE, async () => {
  await check(0.2, damagedTar, async (bytes) => {
    async function* source() {
      yield bytes;
    }
    const sizes = [];
    try {
      for await (const { size, body } of unpackTar(source())) {
        sizes.push(size);
        await drain(body);
      }
    } catch (error) {
      expect(error).toBeInstanceOf(DamagedBackup);
    }
    expect(sizes.filter((size) => !Number.isSafeInteger(size) || size < 0)).toEqual([]);
  });
});

test("a model's archive gives only the wanted file, or an error that is no crash", PATIENCE, async () => {
  const scratch = mkdtempSync(join(tmpdir(), 'subrosa-fuzz-'));
  onTestFinished(() => rmSync(scratch, { recursive: true }));
  const [archive, folder] = [join(scratch, 'archive'), join(scratch, 'out')];
  const packed = [gzipSync(TAR), ...(findProgram('bzip2') ? [execFileSync('bzip2', ['-1'], { input: TAR })] : [])];
  await check(0.1, fc.oneof(damagedTar, damaged(packed)), async (bytes) => {
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder);
    writeFileSync(archive, bytes);
    try {
      unpack({ archive, folder, files: { model: 'net.onnx' }, mostBytes: 1000 }, () => {});
    } catch (error) {
      expect(error.message).not.toMatch(/undefined|null|not a function|is out of range|call stack/);
      return;
    }
    expect(readdirSync(folder)).toEqual(['model.onnx']);
  });
});
