// A vector is kept as a byte for each number, which takes a quarter of the room and changes similarities by about 0.001.
const STEPS = 127;

/** All of one meeting's. Each list has an entry for each stretch, and `bytes` has a row. */
export interface MeetingVectors {
  starts: Float64Array;
  ends: Float64Array;
  /** Of each text, to tell which of them an edit has changed. */
  digests: Float64Array;
  scales: Float64Array;
  bytes: Int8Array;
}

export interface EmbeddedStretch {
  start: number;
  end: number;
  digest: number;
  scale: number;
  bytes: Int8Array;
}

const LISTS = 4;
const NUMBER_BYTES = Float64Array.BYTES_PER_ELEMENT;

export function toBytes(vector: Float32Array): Pick<EmbeddedStretch, 'scale' | 'bytes'> {
  const scale = Math.max(...vector.map(Math.abs)) / STEPS || 1;
  return { scale, bytes: Int8Array.from(vector, (value) => Math.round(value / scale)) };
}

/** The stored form: the count of stretches and the four lists as 64-bit floats, and then the rows. */
export function packVectors(stretches: EmbeddedStretch[]): Buffer {
  const lists = (['start', 'end', 'digest', 'scale'] as const).flatMap((field) => stretches.map((one) => one[field]));
  const parts = [Float64Array.from([stretches.length, ...lists]), ...stretches.map(({ bytes }) => bytes)];
  return Buffer.concat(parts.map(({ buffer, byteOffset, byteLength }) => Buffer.from(buffer, byteOffset, byteLength)));
}

export function unpackVectors(packed: Buffer): MeetingVectors {
  // A copy, since floats must be aligned.
  const { buffer } = new Uint8Array(packed);
  const [count = 0] = new Float64Array(buffer, 0, 1);
  const offsetOf = (list: number): number => NUMBER_BYTES * (1 + list * count);
  const listAt = (list: number): Float64Array => new Float64Array(buffer, offsetOf(list), count);
  const bytes = new Int8Array(buffer, offsetOf(LISTS));
  return { starts: listAt(0), ends: listAt(1), digests: listAt(2), scales: listAt(3), bytes };
}

export function stretchesOf({ starts, ends, digests, scales, bytes }: MeetingVectors): EmbeddedStretch[] {
  const width = bytes.length / starts.length;
  return Array.from(starts, (start, index) => ({
    start,
    end: ends[index] ?? start,
    digest: digests[index] ?? 0,
    scale: scales[index] ?? 0,
    bytes: bytes.subarray(index * width, (index + 1) * width),
  }));
}

/** The cosine of a unit vector with each stretch's. A search spends its time here, so four sums run side by side. */
export function similaritiesTo(query: Float32Array, { scales, bytes }: MeetingVectors): Float64Array {
  const width = query.length;
  const similarities = new Float64Array(scales.length);
  for (let row = 0; row < scales.length; row++) {
    let first = 0;
    let second = 0;
    let third = 0;
    let fourth = 0;
    for (let index = 0, at = row * width; index < width; index += 4, at += 4) {
      first += (query[index] ?? 0) * (bytes[at] ?? 0);
      second += (query[index + 1] ?? 0) * (bytes[at + 1] ?? 0);
      third += (query[index + 2] ?? 0) * (bytes[at + 2] ?? 0);
      fourth += (query[index + 3] ?? 0) * (bytes[at + 3] ?? 0);
    }
    similarities[row] = (first + second + third + fourth) * (scales[row] ?? 0);
  }
  return similarities;
}
