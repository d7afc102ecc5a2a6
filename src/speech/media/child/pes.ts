// The packets that MPEG's transport and program streams share (ISO/IEC 13818-1).
const TICKS_A_SECOND = 90_000;
const TIMESTAMP_BYTES = 5;
const MAX_STUFFING_BYTES = 16;
export const PES_WRAP_SECONDS = 2 ** 33 / TICKS_A_SECOND;

export interface Pes {
  streamId: number;
  times: { decodedAt: number; shownAt: number } | null;
  payload: Buffer;
}

function timestampAt(head: Buffer, at: number): number {
  const high = (head.readUInt8(at) >> 1) & 7;
  const ticks = high * 2 ** 30 + (head.readUInt16BE(at + 1) >> 1) * 2 ** 15 + (head.readUInt16BE(at + 3) >> 1);
  return ticks / TICKS_A_SECOND;
}

/** `flags` is 2 for a time of showing, and 3 if a time of decoding follows it. */
function layout(head: Buffer): { flags: number; timesAt: number; payloadAt: number } {
  const [marker = 0, options = 0, length = 0] = head.subarray(6, 9);
  if (marker >> 6 === 2) return { flags: options >> 6, timesAt: 9, payloadAt: 9 + length };
  // MPEG-1 has stuffing, and perhaps the size of a buffer, before the times.
  let at = 6;
  while (head[at] === 0xff && at < 6 + MAX_STUFFING_BYTES) at++;
  if ((head[at] ?? 0) >> 6 === 1) at += 2;
  const flags = ((head[at] ?? 0) >> 4) & 3;
  return { flags, timesAt: at, payloadAt: at + (flags >= 2 ? (flags - 1) * TIMESTAMP_BYTES : 1) };
}

export function hasStartCode(head: Buffer): boolean {
  return head.length >= 6 && head.readUIntBE(0, 3) === 1;
}

export function readPes(head: Buffer): Pes | null {
  if (!hasStartCode(head)) return null;
  const { flags, timesAt, payloadAt } = layout(head);
  const lastAt = timesAt + (flags - 2) * TIMESTAMP_BYTES;
  const isTimed = flags >= 2 && lastAt + TIMESTAMP_BYTES <= head.length;
  return {
    streamId: head.readUInt8(3),
    times: isTimed ? { shownAt: timestampAt(head, timesAt), decodedAt: timestampAt(head, lastAt) } : null,
    payload: head.subarray(payloadAt),
  };
}

/** Null for the ids that private data shares with AC-3 and some other sound. */
export function kindOfModel({ streamId }: Pes): 'sound' | 'video' | null {
  if (streamId >> 5 === 0b110) return 'sound';
  return streamId >> 4 === 0b1110 ? 'video' : null;
}
