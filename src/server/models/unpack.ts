import { appendFileSync, closeSync, fstatSync, fsyncSync, openSync, readSync } from 'node:fs';
import { Parser, type ReadEntry } from 'tar';
import { modelPartPath } from '../../speech/index.ts';
import { bunzip } from './bzip2.ts';

export interface Unpacking {
  archive: string;
  folder: string;
  /** Each part's file name in the archive. */
  files: Record<string, string>;
  /** For those files together. */
  mostBytes: number;
}

const CHUNK_BYTES = 64 * 1024;
const MAX_ARCHIVE_BYTES = 16 * 1024 ** 3;

function* chunksOf(file: number, onProgress: (fraction: number) => void): Generator<Buffer, void> {
  const { size } = fstatSync(file);
  for (let offset = 0; offset < size; offset += CHUNK_BYTES) {
    const chunk = Buffer.alloc(CHUNK_BYTES);
    yield chunk.subarray(0, readSync(file, chunk, 0, CHUNK_BYTES, offset));
    onProgress(offset / size);
  }
}

function isBzip2(file: number): boolean {
  const start = Buffer.alloc(3);
  readSync(file, start, 0, start.length, 0);
  return start.toString() === 'BZh';
}

function refuseUnsafe({ path, type }: ReadEntry): void {
  const name = JSON.stringify(path);
  if (!['File', 'OldFile', 'Directory'].includes(type)) throw new Error(`${name} is a link or a special file`);
  if (/^([/\\]|\w:)/.test(path) || path.split(/[/\\]/).includes('..')) throw new Error(`${name} points outside it`);
}

function save(entry: ReadEntry, path: string): void {
  const file = openSync(path, 'wx', 0o600);
  entry.on('end', () => {
    fsyncSync(file);
    closeSync(file);
  });
  entry.on('data', (chunk) => appendFileSync(file, chunk));
}

/**
 * Takes the wanted files from a tar archive, plain or compressed with bzip2 or gzip. No name in the archive becomes a
 * path. It blocks its thread until it is done.
 */
export function unpack({ archive, folder, files, mostBytes }: Unpacking, onProgress: (fraction: number) => void): void {
  const missing = new Set(Object.keys(files));
  let [keptBytes, allBytes] = [0, 0];

  function take(entry: ReadEntry): void {
    refuseUnsafe(entry);
    const name = entry.path.split('/').at(-1);
    const part = Object.keys(files).find((candidate) => files[candidate] === name);
    allBytes += entry.size;
    if (part) keptBytes += entry.size;
    if (keptBytes > mostBytes || allBytes > MAX_ARCHIVE_BYTES) throw new Error('it is larger than the catalogue says');
    if (!part) entry.resume();
    else if (missing.delete(part)) save(entry, modelPartPath(folder, part));
    else throw new Error(`it holds ${name} twice`);
  }

  const parser = new Parser({ strict: true, onReadEntry: take }).on('ignoredEntry', refuseUnsafe);
  const file = openSync(archive, 'r');
  try {
    const chunks = chunksOf(file, onProgress);
    if (isBzip2(file)) bunzip(chunks, (chunk) => parser.write(chunk));
    else for (const chunk of chunks) parser.write(chunk);
    parser.end();
  } finally {
    closeSync(file);
  }
  if (missing.size > 0) throw new Error(`it lacks ${[...missing].map((part) => files[part]).join(', ')}`);
}
