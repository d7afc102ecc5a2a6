import { MAX_CUE_LENGTH, MAX_CUES } from '../../protocol/exchange-limits.ts';
import { MAX_RECORDING_SECONDS } from '../../protocol/limits.ts';
import { UnreadableTranscript } from './errors.ts';

// Not a WebVTT library: those follow the standard, and so refuse or drop the times that Teams writes.

export interface Cue {
  start: number;
  end: number;
  /** With their markup. */
  lines: string[];
}

const TIME = String.raw`(?:\d{1,4}:)?[0-5]?\d:[0-5]?\d(?:[.,]\d{1,9})?`;
const TIMING = new RegExp(String.raw`^(${TIME})\s*-->\s*(${TIME})(?:\s|$)`);
const MEANT_AS_TIMING = /^-?\d+:\w[\w:.,]*\s*(?:-->|[-–—]+>\s*\d+:\d)|^\S*\s*-->\s*\d+:\d+[:.,]\d/;
const UNPADDED_TIME = /^\d+:(?:\d:|\d+:\d\.)/;
const NOT_SPOKEN = /^(?:NOTE|STYLE|REGION|WEBVTT)(?:\s|$)/;
const COUNTER = /^\d+$/;

/** Teams pads no field, not even the milliseconds: its `0:0:2.90` is 2.090 s. */
function toSeconds(time: string, isUnpadded: boolean): number {
  const [clock = '', fraction = ''] = time.split(/[.,]/);
  const whole = clock.split(':').reduce((sum, part) => sum * 60 + Number(part), 0);
  return Math.round((whole + Number(`0.${isUnpadded ? fraction.padStart(3, '0') : fraction}`)) * 1000) / 1000;
}

/** What is spoken in the lines between two timings, without comments and the next cue's id. */
function spokenLines(between: string[], isLast: boolean): string[] {
  const last = between.at(-1) ?? '';
  const endsInId = !isLast && between.length > 1 && (between.at(-2) === '' || COUNTER.test(last));
  const [first = '', ...later] = (endsInId ? between.slice(0, -1) : between).join('\n').trimEnd().split(/\n\n+/);
  const strays = later.filter((block) => !NOT_SPOKEN.test(block) && !COUNTER.test(block));
  const blocks = first.startsWith('\n') && NOT_SPOKEN.test(first.trimStart()) ? strays : [first, ...strays];
  return blocks.flatMap((block) => block.split('\n')).filter(Boolean);
}

function checkCue({ start, end, lines }: Cue, lineNumber: number): void {
  const cue = `The cue on line ${lineNumber}`;
  if (end < start) throw new UnreadableTranscript(`${cue} ends before it starts.`);
  if (end > MAX_RECORDING_SECONDS) {
    throw new UnreadableTranscript(`${cue} is past the limit of ${MAX_RECORDING_SECONDS / 3600} hours.`, 'too_large');
  }
  if (lines.join(' ').length > MAX_CUE_LENGTH) {
    throw new UnreadableTranscript(`${cue} is over the limit of ${MAX_CUE_LENGTH} characters.`, 'too_large');
  }
}

function findTimings(lines: string[]): { index: number; from: string; to: string }[] {
  const timings = [];
  for (const [index, line] of lines.entries()) {
    if (!line.includes('>')) continue;
    const [, from, to] = TIMING.exec(line) ?? [];
    if (from && to) timings.push({ index, from, to });
    else if (MEANT_AS_TIMING.test(line)) {
      const example = '00:01:02.500 --> 00:01:04.000';
      throw new UnreadableTranscript(`The times on line ${index + 1} cannot be read. Write them as ${example}.`);
    }
    if (timings.length > MAX_CUES) {
      throw new UnreadableTranscript(`The transcript is over the limit of ${MAX_CUES} cues.`, 'too_large');
    }
  }
  return timings;
}

/** The cues of a WebVTT or SubRip file, in the file's order. */
export function readCues(text: string): Cue[] {
  const lines = text
    .replaceAll('\0', '')
    .split(/\r{0,2}\n|\r/)
    .map((line) => line.trim());
  const timings = findTimings(lines);
  const isUnpadded = timings.some(({ from, to }) => UNPADDED_TIME.test(from) || UNPADDED_TIME.test(to));
  return timings.map(({ index, from, to }, position) => {
    const next = timings[position + 1];
    const cue = {
      start: toSeconds(from, isUnpadded),
      end: toSeconds(to, isUnpadded),
      lines: spokenLines(lines.slice(index + 1, next?.index), !next),
    };
    checkCue(cue, index + 1);
    return cue;
  });
}
