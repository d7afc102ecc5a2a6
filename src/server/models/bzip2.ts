import { createRequire } from 'node:module';

// seek-bzip ships no type declarations. These cover what is used of it.
interface ByteInput {
  readByte(): number;
  read(buffer: Buffer, offset: number, length: number): number;
  eof(): boolean;
}

interface SeekBzip {
  decode(input: ByteInput, output: { writeByte(byte: number): void }, isMultistream: boolean): void;
}

const seekBzip: SeekBzip = createRequire(import.meta.url)('seek-bzip');
const OUTPUT_BYTES = 1024 ** 2;

/** Decompresses a chunk at a time, in bounded memory however well the data was compressed. */
export function bunzip(chunks: Iterator<Buffer, void>, write: (chunk: Buffer) => void): void {
  let input: Buffer = Buffer.alloc(0);
  let taken = 0;
  let output = Buffer.alloc(OUTPUT_BYTES);
  let filled = 0;

  function eof(): boolean {
    if (taken < input.length) return false;
    input = chunks.next().value ?? Buffer.alloc(0);
    taken = 0;
    return input.length === 0;
  }
  function readByte(): number {
    if (eof()) throw new Error('it ends too early');
    return input[taken++] ?? 0;
  }
  function read(buffer: Buffer, offset: number, length: number): number {
    for (let n = 0; n < length; n++) buffer[offset + n] = readByte();
    return length;
  }
  function writeByte(byte: number): void {
    output[filled++] = byte;
    if (filled < OUTPUT_BYTES) return;
    write(output);
    output = Buffer.alloc(OUTPUT_BYTES);
    filled = 0;
  }

  seekBzip.decode({ readByte, read, eof }, { writeByte }, true);
  write(output.subarray(0, filled));
}
