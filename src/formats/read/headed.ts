// Documents with a name and a time over each turn: Otter's, Teams', Zoom's saved captions, and our own DOCX.
import { checkCount } from './errors.ts';
import { joinLines, SENTENCE_END, toPlain } from './markup.ts';
import { couldBeName, countEach, looksLikeName, toName } from './names.ts';
import { CLOCK, toOffsets, toSeconds, withEnds } from './times.ts';
import type { Turn } from './types.ts';

interface Header {
  index: number;
  name: string;
  start: number;
}

export const HEADERS = {
  zoom: new RegExp(String.raw`^\[(?<name>.*)\]\s+(?<time>${CLOCK}(?:\s?[AP]M)?)$`, 'i'),
  wide: new RegExp(String.raw`^(?<name>.*\S)(?:\s{2,}|\t)(?<time>${CLOCK})$`),
  narrow: new RegExp(String.raw`^(?<name>.*\S)\s+[[(]?(?<time>${CLOCK})[\])]?:?$`),
};
const TIME_ALONE = new RegExp(`^(?<time>${CLOCK})$`);
/** A later paragraph of the same speaker, as Rev writes it. Otter's bare time is somebody unknown. */
const LATER_PARAGRAPH = new RegExp(String.raw`^[[(](${CLOCK})[\])]:?$`);
const SEPARATOR = /\s?[:：]$|\s[|·–—-]$/;
const MAX_HEADER_CHARACTERS = 120;
/** A date, a labelled line of another layout, or a sentence that ends in a time. */
const NO_NAME = /\d:\d\d|•|,$|: | (?:at|by|until|till|around|from|to|is|was|um|à)$/;
/** People who talk at once may be listed out of order, but not by more than this. */
const MAX_DISORDER_SECONDS = 60;
const EVENT = /^.{1,80} (?:(?:started|stopped) transcription|(?:joined|left) the meeting)$/;
/** Otter's credit, and the last event of Teams in other languages. */
const FOOTER = /trans[ck]ri|trascri|文字起こし|听录|转录/i;
const MAX_PREAMBLE_CHARACTERS = 1000;

function headerAt(line: string, index: number, pattern: RegExp): Header | undefined {
  if (line.length > MAX_HEADER_CHARACTERS || !/\d:\d/.test(line)) return undefined;
  const { name: before = '', time } = (pattern.exec(line) ?? TIME_ALONE.exec(line))?.groups ?? {};
  const name = pattern === HEADERS.zoom ? before : before.replace(SEPARATOR, '');
  if (!time || (pattern !== HEADERS.zoom && NO_NAME.test(name))) return undefined;
  return { index, name: toName(name), start: toSeconds(time) };
}

/** The lines that have the form of a header. None, if nearly all are only a time. */
export function findCandidates(lines: string[], pattern: RegExp): Header[] {
  const all: Header[] = [];
  for (const [index, line] of lines.entries()) {
    const header = headerAt(line, index, pattern);
    if (header) all.push(header);
    checkCount(all.length, 'turns');
  }
  const counts = countEach(all.map(({ name }) => name));
  const isLikely = (name: string): boolean => looksLikeName(name) || ((counts.get(name) ?? 0) > 1 && couldBeName(name));
  // With one space before the time, "See you at 10:30" has that form as well.
  const found = pattern === HEADERS.narrow ? all.filter(({ name }) => name === '' || isLikely(name)) : all;
  const named = found.filter(({ name }) => name !== '').length;
  return named > 0 && (named >= 3 || named >= found.length / 3 || found[0]?.name) ? found : [];
}

/** Among sure headers, one such as `bob 0:10` is known by its place: after a turn, over speech, and in order. */
function withDoubtful(lines: string[], sure: Header[], isNarrow: boolean): Header[] {
  if (sure.length === 0) return sure;
  const all: Header[] = [];
  let position = 0;
  for (const [index, line] of lines.entries()) {
    const [last, next] = [all.at(-1), sure[position]];
    if (next?.index === index) {
      all.push(next);
      position++;
      continue;
    }
    const header = headerAt(line, index, HEADERS.narrow);
    if (!header || !couldBeName(header.name) || !lines[index + 1]) continue;
    const before = lines[index - 1];
    const isAfterTurn = !before || (isNarrow && SENTENCE_END.test(before));
    const isInOrder = header.start >= (last?.start ?? 0) && header.start <= (next?.start ?? Infinity);
    if (isAfterTurn && isInOrder) all.push(header);
    checkCount(all.length, 'turns');
  }
  return all;
}

function isAstray({ start }: Header, last?: Header, next?: Header): boolean {
  if (!last || !next || next.start < last.start) return false;
  return start < last.start - MAX_DISORDER_SECONDS || start > next.start + MAX_DISORDER_SECONDS;
}

/** Leaves out what somebody said in the form of a header. */
function findHeaders(lines: string[], candidates: Header[], isZoom: boolean): Header[] {
  const opensBlock = ({ index }: Header): boolean => !lines[index - 1];
  const counts = countEach(candidates.map(({ name }) => name));
  const hasBlocks = candidates.slice(1).some(opensBlock);
  const headers: Header[] = [];
  for (const [position, header] of candidates.entries()) {
    const { index, name, start } = header;
    const [last, next] = [headers.at(-1), candidates[position + 1]];
    if (last?.index === index - 1 || (isZoom && name === '' && !lines[index]?.startsWith('['))) continue;
    const isKnown = (counts.get(name) ?? 0) > 1;
    if (!isKnown && !isZoom && isAstray(header, last, next)) continue;
    const following = lines[index + 1] ? index + 1 : index + 2;
    const hasSpeech = Boolean(lines[following]) && (following === index + 1 || following !== next?.index);
    const isInOrder =
      isZoom || (start >= (last?.start ?? 0) && (!next || next.index === index + 1 || start <= next.start));
    const isInPlace = !hasBlocks || !last || opensBlock(header);
    const signs = [isKnown || looksLikeName(name) || (isZoom && isInPlace), hasSpeech, isInOrder, isInPlace];
    const needed = isKnown && isInPlace ? 2 : isInPlace || isKnown ? 3 : 4;
    if (signs.filter(Boolean).length >= needed) headers.push(header);
  }
  return headers;
}

/** An agenda or a letter can have the form too. */
function isTranscript(lines: string[], headers: Header[], candidates: Header[]): boolean {
  const first = headers[0];
  if (!first) return false;
  const isAppointment = ({ start }: Header): boolean => start >= 6 * 60 && start < 24 * 60 && start % 5 === 0;
  const [front, body] = [lines.slice(0, first.index).filter(Boolean), lines.slice(first.index).filter(Boolean)];
  if (headers.every(isAppointment) || body.length === candidates.length) return false;
  if (front.length === 0 || front.at(-1) === 'Transcript') return true;
  const frontLength = front.join('').length;
  const isAfterLongText = frontLength > MAX_PREAMBLE_CHARACTERS && frontLength > body.join('').length;
  return !isAfterLongText && (headers.length > 1 || first.start < 5 * 60);
}

function spokenLines(block: string[], isLast: boolean): string[] {
  const lastIndex = block.findLastIndex(Boolean);
  const firstIndex = block.findIndex(Boolean);
  return block.filter((line, index) => {
    if (index === firstIndex || line === '') return line !== '';
    const isApart = !block[index - 1] || line.includes('otter.ai');
    const isFooter =
      isLast && index === lastIndex && isApart && line.length <= MAX_HEADER_CHARACTERS && FOOTER.test(line);
    return !EVENT.test(line) && !(isFooter && !SENTENCE_END.test(line));
  });
}

function inParagraphs({ name, start }: Header, lines: string[]): Turn[] {
  const paragraphs: { start: number; lines: string[] }[] = [{ start, lines: [] }];
  for (const line of lines) {
    const time = LATER_PARAGRAPH.exec(line)?.[1];
    if (time) paragraphs.push({ start: Math.max(start, toSeconds(time)), lines: [] });
    else paragraphs.at(-1)?.lines.push(toPlain(line));
    checkCount(paragraphs.length, 'turns');
  }
  return paragraphs.map(({ start, lines }) => ({ name, start, end: start, text: joinLines(lines) }));
}

export function readHeaded(lines: string[], pattern: RegExp): Turn[] {
  const [sure, isZoom] = [findCandidates(lines, pattern), pattern === HEADERS.zoom];
  const candidates = isZoom ? sure : withDoubtful(lines, sure, pattern === HEADERS.narrow);
  const headers = findHeaders(lines, candidates, isZoom);
  if (!isZoom && !isTranscript(lines, headers, candidates)) return [];
  const turns = headers.flatMap((header, position) => {
    const next = headers[position + 1];
    return inParagraphs(header, spokenLines(lines.slice(header.index + 1, next?.index), !next));
  });
  return withEnds((isZoom ? toOffsets(turns) : turns).filter(({ text }) => text !== ''));
}
