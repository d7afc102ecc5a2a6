import { checkCount, checkLength, checkTimes, UnreadableTranscript } from './errors.ts';
import { TIME, toOffsets, toSeconds } from './times.ts';
import type { Cue } from './types.ts';

// Not a WebVTT library: those follow the standard, and so refuse or drop the times that Teams writes.

export interface Timing {
  pattern: RegExp;
  meant: RegExp;
  example: string;
}

export const ARROW: Timing = {
  pattern: new RegExp(String.raw`^(${TIME})\s*-->\s*(${TIME})(?:\s|$)`),
  meant: /^-?\d+:\w[\w:.,]*\s*(?:-->|[-–—]+>\s*\d+:\d)|^\S*\s*-->\s*\d+:\d+[:.,]\d/,
  example: '00:01:02.500 --> 00:01:04.000',
};
export const SBV: Timing = {
  pattern: new RegExp(String.raw`^(?=\d+:\d+:\d+\.)(${TIME}) ?, ?(${TIME})$`),
  meant: /^\d+:\d+:\d+\.\d+ ?, ?\S*$/,
  example: '0:01:02.500,0:01:04.000',
};

const MAX_TIMING_CHARACTERS = 200;
const UNPADDED_TIME = /^\d+:(?:\d:|\d+:\d\.)/;
const TIME_OF_DAY = /^\d\d?:\d\d:\d\d$/;
const NOT_SPOKEN = /^(?:NOTE|STYLE|REGION|WEBVTT)(?:\s|$)/;
export const COUNTER = /^\d+$/;
const WEBEX_ID = /^\d+ ["“](.{0,200})["”](?: \(-?\d*\))?$/;

/** What is spoken in the lines between two timings, without comments and the next cue's id. */
function spokenLines(between: string[], isLast: boolean, hasIds: boolean): string[] {
  const last = between.at(-1) ?? '';
  const isId = between.at(-2) === '' || COUNTER.test(last) || WEBEX_ID.test(last);
  const endsInId = hasIds && !isLast && between.length > 1 && isId;
  const [first = '', ...later] = (endsInId ? between.slice(0, -1) : between).join('\n').trimEnd().split(/\n\n+/);
  const strays = later.filter((block) => !NOT_SPOKEN.test(block) && !(hasIds && COUNTER.test(block)));
  const blocks = first.startsWith('\n') && NOT_SPOKEN.test(first.trimStart()) ? strays : [first, ...strays];
  return blocks.flatMap((block) => block.split('\n')).filter(Boolean);
}

export function isMeantAs({ meant }: Timing, line: string): boolean {
  return meant.test(line.slice(0, MAX_TIMING_CHARACTERS));
}

function findTimings(lines: string[], timing: Timing): { index: number; from: string; to: string }[] {
  const timings = [];
  for (const [index, line] of lines.entries()) {
    if (!line.includes(':')) continue;
    const [, from, to] = timing.pattern.exec(line) ?? [];
    if (from && to) timings.push({ index, from, to });
    else if (isMeantAs(timing, line)) {
      throw new UnreadableTranscript(`The times on line ${index + 1} cannot be read. Write them as ${timing.example}.`);
    }
    checkCount(timings.length, 'cues');
  }
  return timings;
}

function isNamingId(lines: string[], timingIndex: number): boolean {
  return !lines[timingIndex - 2] && WEBEX_ID.test(lines[timingIndex - 1] ?? '');
}

/** Teams pads no field, so its `0:0:2.90` is 2.090 s. And among milliseconds, `,1000` is a second that was rounded up. */
function timeReaderFor(times: string[]): (time: string) => number {
  const isUnpadded = times.some((time) => UNPADDED_TIME.test(time));
  const hasMilliseconds = times.some((time) => /[.,]\d{3}$/.test(time));
  return (time) => {
    const [clock = '', fraction = ''] = time.split(/[.,]/);
    if (hasMilliseconds && fraction === '1000') return toSeconds(clock) + 1;
    return toSeconds(`${clock}.${isUnpadded ? fraction.padStart(3, '0') : fraction}`);
  };
}

/**
 * The cues of a file with a line of two times over each, in the file's order and with their markup. A bare file has
 * neither WebVTT's first line nor SubRip's counters.
 */
export function readCues(lines: string[], timing: Timing, isBare: boolean): Cue[] {
  const timings = findTimings(lines, timing);
  const times = timings.flatMap(({ from, to }) => [from, to]);
  const read = timeReaderFor(times);
  const idOf = (index: number): string => lines[index - 1] ?? '';
  // Where Teams leaves no empty line between cues, a number before a timing is something that was said.
  const hasIds = !isBare || (timing === ARROW && !times.some((time) => UNPADDED_TIME.test(time)));
  const isWebex = timings.some(({ index }) => isNamingId(lines, index));
  const written = timings.map(({ index, from, to }, position): Cue => {
    const next = timings[position + 1];
    return {
      start: read(from),
      end: read(to),
      lines: spokenLines(lines.slice(index + 1, next?.index), !next, hasIds),
      name: isWebex ? (WEBEX_ID.exec(idOf(index))?.[1] ?? '') : undefined,
    };
  });
  const cues = isBare && times.every((time) => TIME_OF_DAY.test(time)) ? toOffsets(written) : written;
  for (const [position, cue] of cues.entries()) {
    const what = `The cue on line ${(timings[position]?.index ?? 0) + 1}`;
    checkTimes(what, cue.start, cue.end);
    checkLength(what, cue.lines.join(' '));
  }
  return cues;
}
