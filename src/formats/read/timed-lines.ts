// Files in which a time and what was said share a line.
import { checkCount, checkLength, checkTimes, UnreadableTranscript } from './errors.ts';
import { SENTENCE_END, toPlain } from './markup.ts';
import { couldBeName, isHeading, looksLikeName, toName } from './names.ts';
import { CLOCK, TIME, toOffsets, toSeconds, withEnds } from './times.ts';
import { labelOf, toTurns } from './turns.ts';
import type { Cue, Turn } from './types.ts';
import { withUntimedTurns } from './untimed-turns.ts';

/** As Whisper and whisper.cpp print it. */
export const RANGE = new RegExp(String.raw`^\[(${TIME})\s?-->\s?(${TIME})\]`);
export const TABLE_HEAD = /^"?start"?\s?([\t,;])\s?"?end"?\s?\1\s?("?speaker"?\s?\1\s?)?"?text"?[\t,;]*$/i;
/** `[0:05] Name: text` is our own, and `10:00:05 text` is Zoom's. */
const TIME_FIRST = new RegExp(
  String.raw`^(?:[[(](?<marked>${CLOCK})[\])]|(?<time>${CLOCK}(?: [AP]M\b)?)(?=\s))\s*(?:[:|–-]\s)?(?=\s*\S)`,
);
/** `Name (0:05): text`, as in our Markdown. */
const NAME_FIRST = new RegExp(String.raw`^(?<name>.{1,80}?) [[(](?<marked>${CLOCK})[\])]: `, 'u');
/** `Name: [0:05] text`, `Name (0:05) text` and `Name: 00:00:05 text`. Speech can have these forms too. */
const NAME_THEN_TIME = new RegExp(
  String.raw`^(?<name>[^:]{1,80}?)(?<separator> ?:| [|–—-])?\s{1,8}(?:[[(](?<marked>${CLOCK})[\])]|(?=0?\d:\d\d:)(?<time>${CLOCK}))(?: ?:| [|–—-])?\s+(?=\S)`,
  'u',
);

const LOG_OR_CHAT =
  /^\[?(?:TRACE|DEBUG|INFO|NOTICE|WARN|WARNING|ERROR|FATAL)\b|^\[[^\]]{1,40}\/[A-Z]+\]|^From .{1,160}:/;
const NUMBER = /^("?)\d{1,12}(?:\.\d{1,20}|,\d{1,2})?\1$/;

function checked(cue: Cue, index: number): Cue {
  checkTimes(`The cue on line ${index + 1}`, cue.start, cue.end);
  checkLength(`The cue on line ${index + 1}`, cue.lines.join(' '));
  return { ...cue, lines: cue.lines.map(toPlain).filter((line) => line !== '' && line !== '[BLANK_AUDIO]') };
}

/** The other lines are the program's log. */
export function readRanges(lines: string[]): Turn[] {
  const cues: Cue[] = [];
  for (const [index, line] of lines.entries()) {
    const [whole, from = '', to = ''] = RANGE.exec(line) ?? [];
    if (whole)
      cues.push(checked({ start: toSeconds(from), end: toSeconds(to), lines: [line.slice(whole.length)] }, index));
    checkCount(cues.length, 'cues');
  }
  return toTurns(cues, 'bare');
}

function unquoted(cell: string): string {
  return /^"(?:[^"\\]|""|\\.)*"$/.test(cell) ? cell.slice(1, -1).replace(/["\\]"/g, '"') : cell;
}

/** Whisper's TSV and whisper.cpp's CSV, which count milliseconds. Times with a fraction are seconds. */
export function readTable(lines: string[]): Turn[] {
  const head = lines.findIndex((line) => TABLE_HEAD.test(line));
  const [headLine = '', separator = '\t', hasSpeaker] = TABLE_HEAD.exec(lines[head] ?? '') ?? [];
  // Whisper quotes nothing, so its quotation marks were said.
  const isQuoted = separator !== '\t' || headLine.startsWith('"');
  const rows = [];
  for (const [index, line] of lines.entries()) {
    if (index <= head || line === headLine || !/[^\t,;"]/.test(line)) continue;
    checkLength(`The cue on line ${index + 1}`, line);
    const [from = '', to = '', ...cells] = line.split(separator).map((cell, at) => (at < 2 ? cell.trim() : cell));
    if (!NUMBER.test(from) || !NUMBER.test(to)) {
      throw new UnreadableTranscript(`The times on line ${index + 1} cannot be read. Write them in milliseconds.`);
    }
    rows.push({ index, times: [from, to].map((time) => unquoted(time).replace(',', '.')), cells });
    checkCount(rows.length, 'cues');
  }
  const unit = rows.some(({ times }) => times.some((time) => /\.(?!00?$)/.test(time))) ? 1 : 1000;
  const cues = rows.map(({ index, times, cells }) => {
    const [start = 0, end = 0] = times.map((time) => Number(time) / unit);
    const speaker = hasSpeaker && toName(unquoted(cells.shift() ?? ''));
    const text = cells
      .slice(0, cells.findLastIndex(Boolean) + 1)
      .join(separator)
      .trim();
    const name = speaker && /^[\d?]+$/.test(speaker) ? `speaker ${speaker}` : speaker;
    return checked({ start, end, name, lines: [isQuoted ? unquoted(text) : text] }, index);
  });
  return toTurns(cues, 'bare');
}

/** Where every line has a name before its colon, each is one, however odd. */
function withSureNames(cues: Cue[]): Cue[] {
  const labels = cues.map(({ lines }) => /^(.{1,80}?): /u.exec(lines[0] ?? ''));
  const names = labels.map((label) => label?.[1] ?? '');
  if (names.includes('') || !(names.some(couldBeName) || new Set(names).size < names.length)) return cues;
  return cues.map((cue, index) => ({
    ...cue,
    name: toName(names[index] ?? ''),
    lines: cue.lines.with(0, cue.lines[0]?.slice(labels[index]?.[0].length) ?? ''),
  }));
}

function withHeldNames(cues: Cue[]): Cue[] {
  let name = '';
  return cues.map((cue) => {
    name = cue.name ?? name;
    return { ...cue, name };
  });
}

export function timeFirst(line: string): RegExpExecArray | null {
  return TIME_FIRST.exec(line);
}

export function nameFirst(line: string): RegExpExecArray | null {
  const match = NAME_THEN_TIME.exec(line);
  const { name = '', separator } = match?.groups ?? {};
  const isName = looksLikeName(name) || (separator && couldBeName(name));
  return isName && !isHeading(name) ? match : NAME_FIRST.exec(line);
}

/** `[0:30] text`, a later paragraph of whoever was named last. */
export function laterParagraph(line: string): RegExpExecArray | null {
  const match = TIME_FIRST.exec(line);
  return match?.groups?.marked && !labelOf(line.slice(match[0].length)) ? match : null;
}

/** A line with neither a time nor a name goes on from the one before. */
export function readStarts(lines: string[], opening: typeof timeFirst): Turn[] {
  const cues: Cue[] = [];
  const front: string[] = [];
  let [areMarked, areFull, others] = [true, true, 0];
  for (const line of lines.filter(Boolean)) {
    const match = opening(line) ?? (cues.length > 0 ? laterParagraph(line) : null);
    if (!match) {
      (cues.at(-1)?.lines ?? front).push(toPlain(line));
      others++;
      continue;
    }
    const { name, marked, time = marked ?? '' } = match.groups ?? {};
    const start = toSeconds(time);
    cues.push({ start, end: start, name: name && toName(name), lines: [toPlain(line.slice(match[0].length))] });
    areMarked &&= marked !== undefined;
    areFull &&= /:\d\d:/.test(time);
    checkCount(cues.length, 'turns');
  }
  const isLog = cues.filter((cue) => LOG_OR_CHAT.test(cue.lines[0] ?? '')).length > cues.length / 2;
  const isAppointment = ({ start }: Cue): boolean => start >= 6 * 60 && start % (areFull ? 300 : 5) === 0;
  const endsSentence = ({ lines }: Cue): boolean => lines.some((line) => SENTENCE_END.test(line));
  const isAgenda = cues.every(isAppointment);
  const isTimetable = !areMarked && !areFull && cues.slice(0, 1).every(isAppointment) && !cues.some(endsSentence);
  if (isLog || isAgenda || isTimetable) return [];

  // Our own export of a meeting that opens with an hour of silence has such times too.
  const isOfDay = areFull && (!areMarked || (cues[0]?.start ?? 0) >= 6 * 3600);
  const timed = withUntimedTurns(isOfDay ? toOffsets(cues) : cues, front);
  if (!areMarked && others > 10 * timed.length) return [];
  const named = opening === nameFirst ? withHeldNames(timed) : areMarked ? withSureNames(timed) : timed;
  const turns = toTurns(named, 'bare');
  // A list of chapters has short times and no speakers.
  const isSure = areMarked || (areFull && cues.length > 1) || turns.some(({ name }) => looksLikeName(name));
  return isSure ? withEnds(turns) : [];
}
