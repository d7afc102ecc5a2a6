// What FFmpeg does not tell, or gets wrong, about a container's framing.
import { type Bytes, patched, textAt } from './bytes.ts';

const CHUNK_HEADER_BYTES = 8;
const MAX_WAV_CHUNKS = 100;
const UNKNOWN_SIZE = 0xffff_ffff;
const RF64_DATA_SIZE_AT = 28;
const MAX_OGG_PAGE_BYTES = 65_307;
const OGG_HEADER_BYTES = 27;
const BEXT_DATE_AT = 320;
const ASF_HEADER = Buffer.from('3026b2758e66cf11a6d900aa0062ce6c', 'hex');
const ASF_FILE_PROPERTIES = Buffer.from('a1dcab8c47a9cf118ee400c00c205365', 'hex');
const ASF_FILE_SIZE_AT = 40;

interface Chunk {
  name: string;
  start: number;
  size: number;
}

function chunkAt(input: Bytes, position: number): Chunk | null {
  const header = input.read(position, CHUNK_HEADER_BYTES);
  if (header.length < CHUNK_HEADER_BYTES) return null;
  return { name: header.toString('latin1', 0, 4), start: position + CHUNK_HEADER_BYTES, size: header.readUInt32LE(4) };
}

export function isWavAt(input: Bytes, position: number): boolean {
  return /^(RIFF|RF64|BW64).{4}WAVE/s.test(textAt(input, position, 12));
}

function findWavChunk(input: Bytes, name: string): Chunk | null {
  if (!isWavAt(input, 0)) return null;
  let chunk = chunkAt(input, 12);
  for (let count = 0; chunk && count < MAX_WAV_CHUNKS; count++) {
    if (chunk.name === name) return chunk;
    chunk = chunkAt(input, chunk.start + chunk.size + (chunk.size % 2));
  }
  return null;
}

function isMetadataAt(input: Bytes, position: number): boolean {
  const chunk = chunkAt(input, position);
  if (!chunk || /^(ID3|TAG)/.test(chunk.name)) return true;
  return /^[\w ]{4}$/.test(chunk.name) && chunk.start + chunk.size <= input.size;
}

/** Programs that stream a WAV write a size at or just under 2 or 4 GiB, and never come back to it. */
function isPlaceholder(size: number): boolean {
  return [2 ** 31, 2 ** 32].some((limit) => size <= limit && size >= limit - 2 ** 16);
}

/** Where a WAV's sound begins and what its header says of it. `isOpen` means that the size was never filled in. */
export function wavSound(input: Bytes): { start: number; end: number; isOpen: boolean } | null {
  const data = findWavChunk(input, 'data');
  if (!data) return null;
  const isRf64 = textAt(input, 12, 4) === 'ds64' && data.start >= RF64_DATA_SIZE_AT + 8;
  const size = isRf64 ? Number(input.read(RF64_DATA_SIZE_AT, 8).readBigUInt64LE()) : data.size;
  return { start: data.start, end: data.start + size, isOpen: size === 0 || isPlaceholder(size) };
}

/**
 * A recorder that crashes, streams or passes 4 GiB leaves a wrong size in a WAV, and FFmpeg would stop there. Such a
 * size is shown to it as unknown, so that it reads to the end.
 */
export function withRightWavSize(input: Bytes): Bytes {
  const sound = wavSound(input);
  if (!sound) return input;
  const { start, end } = sound;
  const padded = end + ((end - start) % 2);
  if (end > start && end <= input.size && [end, padded].some((at) => isMetadataAt(input, at))) return input;
  const unknownSize = Buffer.from(Uint32Array.of(UNKNOWN_SIZE).buffer);
  return patched(patched(input, 0, Buffer.from('RIFF')), start - unknownSize.length, unknownSize);
}

/** A Broadcast WAV's origination date and time. FFmpeg gives them apart, and lets other tags overwrite the date. */
export function broadcastWavDate(input: Bytes): string | undefined {
  const bext = findWavChunk(input, 'bext');
  if (!bext || bext.size < BEXT_DATE_AT + 18) return undefined;
  const written = textAt(input, bext.start + BEXT_DATE_AT, 18);
  return `${written.slice(0, 10)} ${written.slice(10)}`.replaceAll('\0', '');
}

function isShortWav(input: Bytes): boolean {
  const sound = wavSound(input);
  return sound !== null && sound.end > input.size && !sound.isOpen;
}

/** The size of the Ogg page that begins `page`, which needs to hold only its header. */
export function oggPageSize(page: Buffer): number {
  const bodyStart = OGG_HEADER_BYTES + (page[OGG_HEADER_BYTES - 1] ?? 0);
  return page.subarray(OGG_HEADER_BYTES, bodyStart).reduce((end, segment) => end + segment, bodyStart);
}

/** An Ogg file takes its duration from its last whole page, so only a partial page shows that it was cut. */
function endsInsideOggPage(input: Bytes): boolean {
  if (textAt(input, 0, 4) !== 'OggS') return false;
  const tail = input.read(Math.max(0, input.size - MAX_OGG_PAGE_BYTES), MAX_OGG_PAGE_BYTES);
  const page = tail.subarray(Math.max(0, tail.lastIndexOf('OggS\0')));
  return oggPageSize(page) > page.length;
}

/** A WMA or WMV states its own size. FFmpeg reads a shorter one without complaint. */
function isShortAsf(input: Bytes): boolean {
  if (!input.read(0, ASF_HEADER.length).equals(ASF_HEADER)) return false;
  const propertiesAt = input.read(0, 2 ** 20).indexOf(ASF_FILE_PROPERTIES);
  const size = input.read(propertiesAt + ASF_FILE_SIZE_AT, 8);
  return propertiesAt >= 0 && size.length === 8 && size.readBigUInt64LE() > input.size;
}

export function isCutShort(input: Bytes): boolean {
  return isShortWav(input) || endsInsideOggPage(input) || isShortAsf(input);
}

/** HEIC and AVIF pictures are boxed like an MP4, and FFmpeg takes them for a broken or silent one. */
export function isBoxedPicture(input: Bytes): boolean {
  return /^ftyp(hei[cxms]|mif1|msf1|avi[fs]|crx )/.test(textAt(input, 4, 8));
}
