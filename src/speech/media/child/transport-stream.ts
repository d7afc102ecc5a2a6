import { type Bytes, slice, WINDOW_BYTES } from './bytes.ts';
import { PacketScan } from './packets.ts';
import type { StreamPart } from './parts.ts';
import { kindOfModel, PES_WRAP_SECONDS, readPes } from './pes.ts';
import { ProgramTables } from './program-tables.ts';

const SYNC = 0x47;
const PACKET_BYTES = 188;
/** Camcorders put a time code between packets, and some receivers a checksum. */
const STRIDES = [PACKET_BYTES, 192, 204];
const HAS_ERROR = 0x80;
const BEGINS_UNIT = 0x40;
const HAS_ADAPTATION = 0x20;
const HAS_PAYLOAD = 0x10;

function strideOf(bytes: Bytes): number {
  const head = bytes.read(0, WINDOW_BYTES);
  const counts = STRIDES.map((stride) => {
    let count = 0;
    for (let at = head.indexOf(SYNC); at >= 0; at = head.indexOf(SYNC, at + 1)) {
      if (head[at + stride] === SYNC && head[at + 2 * stride] === SYNC) count++;
    }
    return count;
  });
  return STRIDES[counts.indexOf(Math.max(...counts))] ?? PACKET_BYTES;
}

/** The bits that give the encoding, rate and channels in the header of an ADTS, MPEG or AC-3 frame. */
function formatOf([first, second = 0, third = 0, fourth = 0, fifth = 0]: Buffer): string | null {
  if (first === 0x0b && second === 0x77) return `ac3 ${fifth >> 6}`;
  if (first !== 0xff || second >> 5 !== 7) return null;
  if ((second & 6) === 0) return `aac ${third & 0xfd} ${fourth >> 6}`;
  return `mpeg ${second & 0x1e} ${third & 0x0c} ${fourth >> 6 === 3}`;
}

export function splitTransportStream(bytes: Bytes): StreamPart[] {
  const stride = strideOf(bytes);
  const scan = new PacketScan(PES_WRAP_SECONDS);
  const tables = new ProgramTables(() => scan.join());

  function beginUnit(pid: number, payload: Buffer, start: number): void {
    const pes = readPes(payload);
    const kind = pes && (kindOfModel(pes) ?? (tables.isSound(pid) ? 'sound' : null));
    const end = start + stride;
    if (!kind || !pes.times) {
      scan.extend(pid, end);
      return;
    }
    const shift = tables.clockShift(pid, pes.times.decodedAt);
    scan.add({
      id: pid,
      kind,
      decodedAt: pes.times.decodedAt + shift,
      shownAt: pes.times.shownAt + shift,
      start,
      end,
      format: kind === 'sound' ? formatOf(pes.payload) : null,
      headers: tables.headersFor(pid),
    });
  }

  function readPacket(window: Buffer, at: number, start: number): void {
    const flags = window[at + 1] ?? 0;
    const control = window[at + 3] ?? 0;
    if (flags & HAS_ERROR || !(control & HAS_PAYLOAD)) return;
    const pid = ((flags & 0x1f) << 8) | (window[at + 2] ?? 0);
    const begins = (flags & BEGINS_UNIT) > 0;
    const isTable = tables.isTable(pid);
    if (!begins && !isTable) {
      scan.extend(pid, start + stride);
      return;
    }
    const payloadAt = at + 4 + (control & HAS_ADAPTATION ? 1 + (window[at + 4] ?? 0) : 0);
    const payload = window.subarray(payloadAt, at + PACKET_BYTES);
    if (isTable) tables.read(pid, payload, begins, slice(bytes, start, start + stride));
    else beginUnit(pid, payload, start);
  }

  let wasPacket = false;
  for (let start = 0; start < bytes.size; ) {
    const window = bytes.read(start, WINDOW_BYTES + 3 * stride);
    const isSyncAt = (at: number): boolean => at >= window.length || window[at] === SYNC;
    let at = 0;
    while (at < WINDOW_BYTES) {
      // After damage, or a file that was cut inside a packet, it takes three in a row to be sure.
      wasPacket = window[at] === SYNC && isSyncAt(at + stride) && (wasPacket || isSyncAt(at + 2 * stride));
      if (wasPacket) readPacket(window, at, start + at);
      at += wasPacket ? stride : 1;
    }
    start += at;
  }
  return scan.parts(bytes, 'mpegts');
}
