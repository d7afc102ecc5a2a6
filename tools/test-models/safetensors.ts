export interface Weight {
  shape: number[];
  values: Float32Array;
}

type Header = Record<string, { dtype: string; shape: number[]; data_offsets: [number, number] }>;

/** Gives a reader of the file's 32-bit tensors, by name. */
export function readSafetensors(file: Buffer): (name: string) => Weight {
  const bodyStart = 8 + Number(file.readBigUInt64LE());
  const header: Header = JSON.parse(file.toString('utf8', 8, bodyStart));
  const body = file.subarray(bodyStart);
  return (name) => {
    const found = header[name];
    if (found?.dtype !== 'F32') throw new Error(`The weights have no 32-bit tensor ${name}.`);
    // Copied, since the file need not align it.
    return {
      shape: found.shape,
      values: new Float32Array(new Uint8Array(body.subarray(...found.data_offsets)).buffer),
    };
  };
}
