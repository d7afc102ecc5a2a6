import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { unpack } from '../../../src/server/models/unpack.ts';
import { describeWith, findProgram } from '../../support/programs.ts';
import { scratchFolder, tarOf } from './support.ts';

const WEIGHTS = Buffer.from(Array.from({ length: 1_200_000 }, (_, n) => (n * n) % 251));
const MODEL = { path: 'pack/net.onnx', content: WEIGHTS };
const GOOD = tarOf([{ path: 'pack/', type: 'Directory' }, { path: 'pack/README', content: 'Hello' }, MODEL]);

function unpacked(bytes) {
  const [archive, folder] = ['archive', 'out'].map((name) => join(scratchFolder(), name));
  writeFileSync(archive, bytes);
  mkdirSync(folder);
  unpack({ archive, folder, files: { model: 'net.onnx' }, mostBytes: WEIGHTS.length }, () => {});
  return readdirSync(folder).map((name) => [name, readFileSync(join(folder, name)).equals(WEIGHTS)]);
}

test('only the wanted files are taken, from a plain or a gzipped archive', () => {
  for (const archive of [GOOD, gzipSync(GOOD)]) expect(unpacked(archive)).toEqual([['model.onnx', true]]);
});

test.for([
  ['a symbolic link', [{ path: 'pack/net.onnx', type: 'SymbolicLink', linkpath: 'other' }], 'is a link'],
  ['a hard link', [MODEL, { path: 'pack/copy', type: 'Link', linkpath: 'pack/net.onnx' }], 'is a link'],
  ['a pipe', [MODEL, { path: 'pack/pipe', type: 'FIFO' }], 'special file'],
  ['a path that climbs', [{ ...MODEL, path: 'pack/../../net.onnx' }], 'points outside'],
  ['a Windows path that climbs', [MODEL, { path: 'pack\\..\\..\\file' }], 'points outside'],
  ['an absolute path', [{ ...MODEL, path: '/pack/net.onnx' }], 'points outside'],
  ['an oversized model', [{ ...MODEL, size: WEIGHTS.length + 1 }], 'larger than'],
  ['an oversized extra', [MODEL, { path: 'pack/extra', size: 17 * 1024 ** 3 }], 'larger than'],
  ['a file twice', [{ path: 'a/net.onnx' }, MODEL], 'twice'],
  ['no model', [{ path: 'pack/README', content: 'Hello' }], 'lacks net.onnx'],
])('an archive with %s is refused', ([, members, reason]) => {
  expect(() => unpacked(tarOf(members))).toThrow(reason);
});

test('a cut archive, and a file that is none, are refused', () => {
  expect(() => unpacked(GOOD.subarray(0, 500_000))).toThrow('Truncated');
  expect(() => unpacked(gzipSync(GOOD).subarray(0, 2000))).toThrow('unexpected end');
  expect(() => unpacked('<html>')).toThrow('Unrecognized archive format');
});

describeWith('bzip2', findProgram('bzip2'), 'bzip2 archives', () => {
  const bzip2 = (input) => execFileSync('bzip2', ['-1'], { input });

  test('are unpacked, also when made of several streams', () => {
    const archive = Buffer.concat([bzip2(GOOD.subarray(0, 700_001)), bzip2(GOOD.subarray(700_001))]);
    expect(unpacked(archive)).toEqual([['model.onnx', true]]);
    expect(() => unpacked(archive.subarray(0, 900))).toThrow('ends too early');
  });

  test('keep the same guards', () => {
    expect(() => unpacked(bzip2(tarOf([{ path: '../net.onnx' }])))).toThrow('points outside');
  });
});
