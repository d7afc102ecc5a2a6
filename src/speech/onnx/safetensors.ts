import { readSync } from 'node:fs';

export interface Weight {
  shape: number[];
  values: Float32Array;
}

export type Weights = (name: string) => Weight;

type Header = Record<string, { dtype: string; shape: number[]; data_offsets: [number, number] }>;

const MAX_HEADER_BYTES = 10_000_000;

/** Gives a reader of an open file's 32-bit tensors. Each is read when it is asked for, so a large file takes little memory. */
export function readSafetensors(descriptor: number): Weights {
  function read(position: number, length: number): ArrayBuffer {
    const bytes = new Uint8Array(length);
    if (readSync(descriptor, bytes, 0, length, position) < length) throw new Error('the weights are cut short');
    return bytes.buffer;
  }
  const headerBytes = Number(new DataView(read(0, 8)).getBigUint64(0, true));
  if (headerBytes > MAX_HEADER_BYTES) throw new Error('the weights are not a safetensors file');
  const header: Header = JSON.parse(new TextDecoder().decode(read(8, headerBytes)));
  return (name) => {
    const found = header[name];
    if (found?.dtype !== 'F32') throw new Error(`the weights have no 32-bit tensor ${name}`);
    const [start, end] = found.data_offsets;
    return { shape: found.shape, values: new Float32Array(read(8 + headerBytes + start, end - start)) };
  };
}
