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
  /** A bit for each of `bytes`, set if it is positive. They are not stored. */
  signs: Uint8Array;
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

function signsOf(bytes: Int8Array): Uint8Array {
  const signs = new Uint8Array(bytes.length / 8);
  for (let index = 0; index < signs.length; index++) {
    let bits = 0;
    for (let bit = 0; bit < 8; bit++) bits |= (-(bytes[8 * index + bit] ?? 0) >>> 31) << bit;
    signs[index] = bits;
  }
  return signs;
}

export function unpackVectors(packed: Buffer): MeetingVectors {
  // A copy, since floats must be aligned.
  const { buffer } = new Uint8Array(packed);
  const [count = 0] = new Float64Array(buffer, 0, 1);
  const offsetOf = (list: number): number => NUMBER_BYTES * (1 + list * count);
  const listAt = (list: number): Float64Array => new Float64Array(buffer, offsetOf(list), count);
  const bytes = new Int8Array(buffer, offsetOf(LISTS));
  return { starts: listAt(0), ends: listAt(1), digests: listAt(2), scales: listAt(3), bytes, signs: signsOf(bytes) };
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

/** The cosine of a unit vector with one stretch's. */
export function similarityTo(query: Float32Array, { scales, bytes }: MeetingVectors, row: number): number {
  const first = row * query.length;
  let sum = 0;
  for (let index = 0; index < query.length; index++) sum += (query[index] ?? 0) * (bytes[first + index] ?? 0);
  return sum * (scales[row] ?? 0);
}

/** What each value of each byte of signs adds to a guess of the cosine with this unit vector. */
export function guessTableFor(query: Float32Array): Float64Array {
  const scale = Math.sqrt(Math.PI / 2 / query.length);
  const table = new Float64Array((256 * query.length) / 8);
  for (let at = 0; at < table.length; at++) {
    let sum = 0;
    for (let bit = 0; bit < 8; bit++) sum += (query[8 * (at >> 8) + bit] ?? 0) * (at & (1 << bit) ? 1 : -1);
    table[at] = sum * scale;
  }
  return table;
}

/** The stretches whose cosine seems to reach `floor`, from their signs alone. A guess is usually off by about 0.04. */
export function promisingRows(table: Float64Array, { signs }: MeetingVectors, floor: number): number[] {
  const rows: number[] = [];
  const width = table.length >> 8;
  for (let row = 0, at = 0; at < signs.length; row++) {
    let guess = 0;
    for (let index = 0; index < width; index++) guess += table[(index << 8) | (signs[at++] ?? 0)] ?? 0;
    if (guess >= floor) rows.push(row);
  }
  return rows;
}
