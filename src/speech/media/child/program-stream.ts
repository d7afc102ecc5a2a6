import { type Bytes, find, slice } from './bytes.ts';
import { PacketScan } from './packets.ts';
import type { StreamPart } from './parts.ts';
import { hasStartCode, kindOfModel, PES_WRAP_SECONDS, type Pes, readPes } from './pes.ts';

const END_CODE = 0xb9;
const PACK = 0xba;
const STREAM_MAP = 0xbc;
const PRIVATE_STREAM = 0xbd;
const PACK_HEADER = Buffer.from([0, 0, 1, PACK]);
const MAX_PES_HEADER_BYTES = 9 + 255;

function unitSize(head: Buffer): number {
  if (head[3] === END_CODE) return 4;
  if (head[3] !== PACK) return 6 + head.readUInt16BE(4);
  const isMpeg2 = head.readUInt8(4) >> 6 === 1;
  return isMpeg2 ? 14 + ((head[13] ?? 0) & 7) : 12;
}

/** The ids are FFmpeg's. A DVD keeps AC-3, DTS and PCM in the private stream, each under a number of its own. */
function streamOf(pes: Pes): { id: number; kind: 'sound' | 'video' } | null {
  const kind = kindOfModel(pes);
  if (kind) return { id: 0x100 + pes.streamId, kind };
  const [id = 0] = pes.payload;
  return pes.streamId === PRIVATE_STREAM && id >= 0x80 && id <= 0xcf ? { id, kind: 'sound' } : null;
}

export function splitProgramStream(bytes: Bytes): StreamPart[] {
  const scan = new PacketScan(PES_WRAP_SECONDS);
  let pack: Bytes[] = [];
  let map: Bytes[] = [];
  for (let start = 0; start < bytes.size; ) {
    const head = bytes.read(start, MAX_PES_HEADER_BYTES + 1);
    if (!hasStartCode(head) || head.readUInt8(3) < END_CODE) {
      start = find(bytes, PACK_HEADER, start + 1);
      continue;
    }
    const end = start + unitSize(head);
    if (head[3] === PACK) pack = [slice(bytes, start, end)];
    if (head[3] === STREAM_MAP) map = [slice(bytes, start, end)];
    const pes = head.readUInt8(3) > STREAM_MAP ? readPes(head) : null;
    const stream = pes && streamOf(pes);
    if (stream && pes.times) {
      const headers = [...pack, ...map];
      scan.add({ ...stream, ...pes.times, start, end, format: null, headers: () => headers });
    } else if (stream) {
      scan.extend(stream.id, end);
    }
    start = end;
  }
  return scan.parts(bytes, 'mpeg');
}
