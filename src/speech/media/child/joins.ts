// Finds where whole files were set end to end. FFmpeg would stop there, or read on with the first file's settings.
import { type Bytes, find, slice, textAt } from './bytes.ts';
import { isWavAt, oggPageSize, wavSound } from './containers.ts';
import { refusePastMostParts, type WholePart } from './parts.ts';

/** Gives the size of the first of the files in `bytes`. */
type Measure = (bytes: Bytes) => number;

const latin1 = (text: string): Buffer => Buffer.from(text, 'latin1');
/** Version 0, the flag for the beginning of a stream, and a position of 0. */
const OGG_FIRST_PAGE = latin1('OggS\0\x02\0\0\0\0\0\0\0\0');
const MAX_OGG_HEADER_BYTES = 27 + 255;
/** With the header of the block that always comes first. */
const FLAC_HEADER = latin1('fLaC\0\0\0\x22');
const EBML_HEADER = Buffer.from('1a45dfa3', 'hex');
const SEGMENT = Buffer.from('18538067', 'hex');
const BOX_HEADER_BYTES = 8;
const ID3V1_BYTES = 128;
const ID3V2_HEADER_BYTES = 10;
/** A frame's header, its side information, and the word that marks it as a file's table of contents. */
const MP3_HEAD_BYTES = 40;
const MP3_RATES = [44_100, 48_000, 32_000];
const MPEG1_KILOBITS = [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
const MPEG2_KILOBITS = [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];

function oggSize(bytes: Bytes): number {
  // A file with several streams begins with the first page of each.
  let at = 0;
  while (bytes.read(at, OGG_FIRST_PAGE.length).equals(OGG_FIRST_PAGE)) {
    at += oggPageSize(bytes.read(at, MAX_OGG_HEADER_BYTES));
  }
  return find(bytes, OGG_FIRST_PAGE, Math.max(1, at));
}

function flacSize(bytes: Bytes): number {
  return find(bytes, FLAC_HEADER, 1);
}

function wavSize(bytes: Bytes): number {
  const sound = wavSound(bytes);
  if (!sound) return bytes.size;
  // Only tags follow the sound of a file that was finished, so little is searched.
  const isFinished = !sound.isOpen && sound.end <= bytes.size;
  const searched = isFinished ? slice(bytes, 0, sound.end + 2 ** 24) : bytes;
  const wave = find(searched, latin1('WAVE'), (isFinished ? sound.end : sound.start) + 8, (at) =>
    isWavAt(bytes, at - 8),
  );
  return wave < searched.size ? wave - 8 : bytes.size;
}

function isMatroskaAt(bytes: Bytes, position: number): boolean {
  const header = bytes.read(position, 64);
  return header.indexOf(EBML_HEADER) === 0 && (header.includes('webm') || header.includes('matroska'));
}

/** Where the segment says that it ends. A browser or a recorder that crashed leaves this far too large. */
function segmentEnd(bytes: Bytes): number {
  const head = bytes.read(0, 256);
  const sizeAt = head.indexOf(SEGMENT) + SEGMENT.length;
  const first = head[sizeAt] ?? 0;
  // The zeros before the first bit that is set count the bytes that follow.
  const length = Math.clz32(first) - 23;
  const size = head
    .subarray(sizeAt + 1, sizeAt + length)
    .reduce((sum, byte) => sum * 256 + byte, first & (0xff >> length));
  return sizeAt + length + size;
}

function matroskaSize(bytes: Bytes): number {
  const end = segmentEnd(bytes);
  if (end === bytes.size || (end < bytes.size && isMatroskaAt(bytes, end))) return end;
  return find(bytes, EBML_HEADER, 1, (at) => isMatroskaAt(bytes, at));
}

function mp4Size(bytes: Bytes): number {
  let hasIndex = false;
  for (let at = 0; at + 2 * BOX_HEADER_BYTES <= bytes.size; ) {
    const header = bytes.read(at, 2 * BOX_HEADER_BYTES);
    const name = header.toString('latin1', 4, 8);
    if (name === 'ftyp' && hasIndex) return at;
    hasIndex ||= name === 'moov';
    const size = header.readUInt32BE() === 1 ? Number(header.readBigUInt64BE(BOX_HEADER_BYTES)) : header.readUInt32BE();
    if (size < BOX_HEADER_BYTES) break;
    at += size;
  }
  return bytes.size;
}

/** Of the Layer III frame that begins `head`, or 0 if none does. */
function mp3FrameSize([sync, kind = 0, rates = 0]: Buffer): number {
  if (sync !== 0xff || (kind & 0xe6) !== 0xe2) return 0;
  const divisor = [4, 0, 2, 1][(kind >> 3) & 3];
  const kilobits = (divisor === 1 ? MPEG1_KILOBITS : MPEG2_KILOBITS)[rates >> 4];
  const rate = MP3_RATES[(rates >> 2) & 3];
  if (!divisor || !kilobits || !rate) return 0;
  return Math.floor(((divisor === 1 ? 144_000 : 72_000) * kilobits * divisor) / rate) + ((rates >> 1) & 1);
}

/** Of the ID3v2 tag that begins `head`, or 0 if none does. */
function id3Size(head: Buffer): number {
  const [version = 0, revision] = head.subarray(3, 5);
  const digits = head.subarray(6, ID3V2_HEADER_BYTES);
  const isTag = head.toString('latin1', 0, 3) === 'ID3' && version >= 2 && version <= 4 && revision === 0;
  if (!isTag || digits.some((digit) => digit > 127)) return 0;
  return ID3V2_HEADER_BYTES + digits.reduce((size, digit) => size * 128 + digit, 0);
}

/** The next file begins with a tag or a table of contents, or follows the tag that ends this one. */
function mp3Size(bytes: Bytes): number {
  let [hasFrames, hasEnded] = [false, false];
  for (let at = 0; at < bytes.size; ) {
    const head = bytes.read(at, MP3_HEAD_BYTES);
    const frame = mp3FrameSize(head);
    const tag = frame ? 0 : id3Size(head);
    const isBeginning = tag > 0 || (frame > 0 && (hasEnded || /\0{9}(Xing|Info|VBRI)/.test(head.toString('latin1'))));
    if (hasFrames && isBeginning && mp3FrameSize(bytes.read(at + frame + tag, 3)) > 0) return at;
    hasFrames ||= frame > 0;
    hasEnded = head.toString('latin1', 0, 3) === 'TAG';
    const toNextCandidate = (): number => head.findIndex((byte, i) => i > 0 && [0xff, 0x49, 0x54].includes(byte));
    at += frame || tag || (hasEnded ? ID3V1_BYTES : Math.max(toNextCandidate(), 0) || MP3_HEAD_BYTES);
  }
  return bytes.size;
}

function split(bytes: Bytes, measure: Measure): WholePart[] {
  const parts: WholePart[] = [];
  for (let start = 0; start < bytes.size; ) {
    const end = start + measure(slice(bytes, start));
    refusePastMostParts(parts.push({ bytes: slice(bytes, start, end) }));
    start = end;
  }
  return parts;
}

/** Null unless the first bytes show a format that is known here. */
export function splitAtHeaders(bytes: Bytes): WholePart[] | null {
  if (isWavAt(bytes, 0)) return split(bytes, wavSize);
  if (isMatroskaAt(bytes, 0)) return split(bytes, matroskaSize);
  if (textAt(bytes, 0, 4) === 'OggS') return split(bytes, oggSize);
  if (textAt(bytes, 0, 4) === 'fLaC') return split(bytes, flacSize);
  if (textAt(bytes, 4, 4) === 'ftyp') return split(bytes, mp4Size);
  return null;
}

export function splitMp3(bytes: Bytes): WholePart[] {
  return split(bytes, mp3Size);
}
