import { MAX_TRANSCRIPT_LINES } from '../../protocol/limits.ts';
import { ARROW, COUNTER, isMeantAs, SBV } from './cues.ts';
import { checkCount } from './errors.ts';
import { findCandidates, HEADERS, readHeaded } from './headed.ts';
import { withoutMarkdown } from './markup.ts';
import { MARKER, MEET_NOTICE, readSections } from './sections.ts';
import { readSubtitles } from './subtitles.ts';
import {
  laterParagraph,
  nameFirst,
  RANGE,
  readRanges,
  readStarts,
  readTable,
  TABLE_HEAD,
  timeFirst,
} from './timed-lines.ts';
import type { Turn } from './types.ts';

interface Layout {
  /** How many lines speak for it. */
  signs: number;
  read(): Turn[];
}

const TITLE_LINES = 10;
// biome-ignore lint/suspicious/noControlCharactersInRegex: zeros, and the colours that whisper.cpp prints
const UNSEEN = /\0|\x1b\[[\d;]{0,20}m/g;

function layoutsOf(written: string[]): Layout[] {
  const lines = written.some((line) => /^\*\*|^#+ \d\d:/.test(line)) ? written.map(withoutMarkdown) : written;
  const timed = lines.filter((line) => /\d:\d/.test(line));
  const count = (isSign: (line: string) => boolean): number => timed.filter(isSign).length;
  const matching = (pattern: RegExp): number => count((line) => pattern.test(line));
  const headed = (pattern: RegExp): Layout => ({
    signs: findCandidates(timed, pattern).length,
    read: () => readHeaded(lines, pattern),
  });
  const [zoom, wide] = [headed(HEADERS.zoom), headed(HEADERS.wide)];
  const opensWithName = nameFirst(timed.find((line) => nameFirst(line) ?? timeFirst(line)) ?? '');
  const isMeet = lines.some((line) => MEET_NOTICE.test(line));
  return [
    { signs: matching(RANGE), read: () => readRanges(written) },
    { signs: count((line) => isMeantAs(ARROW, line)), read: () => readSubtitles(written, ARROW, 'bare') },
    { signs: count((line) => isMeantAs(SBV, line)), read: () => readSubtitles(written, SBV, 'bare') },
    zoom,
    wide,
    {
      signs: count((line) => Boolean(nameFirst(line) ?? (opensWithName && laterParagraph(line)))),
      read: () => readStarts(lines, nameFirst),
    },
    { signs: isMeet ? Infinity : matching(MARKER), read: () => readSections(lines) },
    { signs: count((line) => Boolean(timeFirst(line))), read: () => readStarts(lines, timeFirst) },
    ...(zoom.signs + wide.signs === 0 ? [headed(HEADERS.narrow)] : []),
  ];
}

/** Reads a text in the layout that most of its lines fit, since any one of them may be speech. Empty if it has none. */
export function readText(text: string): Turn[] {
  const lines = text
    .replace(UNSEEN, '')
    .split(/\r{0,2}\n|\r/, MAX_TRANSCRIPT_LINES + 1)
    .map((line) => line.trim());
  checkCount(lines.length, 'lines', MAX_TRANSCRIPT_LINES);
  if (text.trimStart().startsWith('WEBVTT')) return readSubtitles(lines, ARROW, 'webvtt');
  const first = lines.findIndex((line) => ARROW.pattern.test(line));
  const hasCounter = COUNTER.test(lines[first - 1] || lines[first - 2] || '');
  if (first >= 0 && hasCounter) return readSubtitles(lines, ARROW, 'subrip');
  if (lines.slice(0, TITLE_LINES).some((line) => TABLE_HEAD.test(line))) return readTable(lines);
  const best = layoutsOf(lines).reduce((leader, layout) => (layout.signs > leader.signs ? layout : leader));
  return best.signs > 0 ? best.read() : [];
}
