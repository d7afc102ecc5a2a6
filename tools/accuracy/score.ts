// Word error and diarization error of a transcript against its reference. docs/developing/corpus.md defines both.
//
//   npx tsx tools/accuracy/score.ts REFERENCE TRANSCRIPT      each as JSON or RTTM
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { z } from 'zod';
import { errorMessage } from '../../src/system-errors.ts';

const turnSchema = z
  .object({ speaker: z.string(), start: z.number().min(0), end: z.number(), text: z.string().optional() })
  .refine(({ start, end }) => end >= start, 'ends before it starts');
const labelledSchema = z.object({ segments: z.array(turnSchema) });
export type Turn = z.infer<typeof turnSchema>;

export interface Labelled {
  segments: readonly Turn[];
}

/** To pool recordings, add their counts and seconds, not their percentages. */
export interface Score {
  /** Percentages to one decimal, or null where the reference has no words or no speech. */
  wer: number | null;
  der: number | null;
  confusion: number | null;
  speakers: number;
  trueSpeakers: number;
  words: number;
  wordErrors: number;
  /** Seconds of scored speech. Two people at once count twice. */
  speech: number;
  /** Seconds that were missed, invented or given to the wrong speaker. */
  wrong: number;
  /** The part of `wrong` that was given to the wrong speaker. */
  confused: number;
}

const FRAME_SECONDS = 0.01;
const COLLAR_SECONDS = 0.25;
const HESITATION = /^(?:uh+|um+|m{2,}|hm{2,}|mhm|er|ah)$/;
const SPELLED_OUT = new Map(Object.entries({ dr: 'doctor', mr: 'mister', mrs: 'missus', ok: 'okay', st: 'saint' }));

function spokenWords({ segments }: Labelled): string[] {
  return segments
    .toSorted((a, b) => a.start - b.start)
    .flatMap(
      ({ text = '' }) =>
        text
          .toLowerCase()
          .replace(/['’]/g, '')
          .match(/[\p{L}\p{N}]+/gu) ?? [],
    )
    .filter((word) => !HESITATION.test(word))
    .map((word) => SPELLED_OUT.get(word) ?? word);
}

/** The fewest substitutions, insertions and deletions that make one list the other. */
export function editDistance(from: readonly string[], to: readonly string[]): number {
  const costs = Uint32Array.from(to, (_, column) => column + 1);
  for (const [row, item] of from.entries()) {
    let [diagonal, left] = [row, row + 1];
    for (let column = 0; column < to.length; column++) {
      const above = costs[column] ?? 0;
      left = Math.min(diagonal + Number(item !== to[column]), above + 1, left + 1);
      costs[column] = left;
      diagonal = above;
    }
  }
  return costs.at(-1) ?? from.length;
}

interface Row {
  gains: number[];
  price: number;
}

interface Column {
  index: number;
  price: number;
  owner?: Row;
}

/** How cheaply a column is reached, and through the owner of which other. */
interface Route {
  column: Column;
  slack: number;
  through?: Route;
}

/** One round of the Hungarian method: seats the row, and moves others along the cheapest path to a free column. */
function seat(newcomer: Row, columns: Column[]): void {
  const open = new Set(columns.map((column): Route => ({ column, slack: Number.POSITIVE_INFINITY })));
  const reached: Route[] = [];
  for (let row: Row | undefined = newcomer; row; row = reached.at(-1)?.column.owner) {
    for (const route of open) {
      const slack = row.price + route.column.price - (row.gains[route.column.index] ?? 0);
      if (slack < route.slack) Object.assign(route, { slack, through: reached.at(-1) });
    }
    const nearest = [...open].reduce((best, route) => (route.slack < best.slack ? route : best));
    const step = nearest.slack;
    newcomer.price -= step;
    for (const { column } of reached) {
      column.price += step;
      if (column.owner) column.owner.price -= step;
    }
    for (const route of open) route.slack -= step;
    open.delete(nearest);
    reached.push(nearest);
  }
  for (let route = reached.at(-1); route; route = route.through) {
    route.column.owner = route.through?.column.owner ?? newcomer;
  }
}

/** The largest sum of gains that takes at most one from each row and each column. None may be negative. */
export function bestAssignment(gains: number[][]): number {
  const length = Math.max(gains.length, gains[0]?.length ?? 0);
  const columns = Array.from({ length }, (_, index): Column => ({ index, price: 0 }));
  for (const row of gains) seat({ gains: row, price: 0 }, columns);
  return columns.reduce((sum, { index, owner }) => sum + (owner?.gains[index] ?? 0), 0);
}

function frameAt(seconds: number): number {
  return Math.max(0, Math.round(seconds / FRAME_SECONDS));
}

/** Nobody can say to the frame where a turn begins, so the time around the reference's edges is not scored. */
function collarFrames({ segments }: Labelled): Set<number> {
  const frames = new Set<number>();
  for (const edge of segments.flatMap(({ start, end }) => [start, end])) {
    for (let frame = frameAt(edge - COLLAR_SECONDS); frame < frameAt(edge + COLLAR_SECONDS); frame++) frames.add(frame);
  }
  return frames;
}

function speakersOf({ segments }: Labelled): string[] {
  return [...new Set(segments.map(({ speaker }) => speaker))];
}

/** Who talks in each scored frame, as places in `speakersOf`. */
function talkersByFrame(labelled: Labelled, unscored: Set<number>): Map<number, number[]> {
  const speakers = speakersOf(labelled);
  const byFrame = new Map<number, number[]>();
  for (const { speaker, start, end } of labelled.segments) {
    const talker = speakers.indexOf(speaker);
    for (let frame = frameAt(start); frame < frameAt(end); frame++) {
      const talkers = byFrame.get(frame) ?? [];
      if (!unscored.has(frame) && !talkers.includes(talker)) byFrame.set(frame, [...talkers, talker]);
    }
  }
  return byFrame;
}

function speakerErrors(reference: Labelled, transcript: Labelled): Pick<Score, 'speech' | 'wrong' | 'confused'> {
  const unscored = collarFrames(reference);
  const [said, heard] = [talkersByFrame(reference, unscored), talkersByFrame(transcript, unscored)];
  const heardSpeakers = speakersOf(transcript);
  const together = speakersOf(reference).map(() => heardSpeakers.map(() => 0));
  let [speech, missed, invented] = [0, 0, 0];
  for (const frame of new Set([...said.keys(), ...heard.keys()])) {
    const [truly, supposedly] = [said.get(frame) ?? [], heard.get(frame) ?? []];
    speech += truly.length;
    missed += Math.max(0, truly.length - supposedly.length);
    invented += Math.max(0, supposedly.length - truly.length);
    for (const person of truly) {
      const row = together[person] ?? [];
      for (const guess of supposedly) row[guess] = (row[guess] ?? 0) + 1;
    }
  }
  const confused = speech - missed - bestAssignment(together);
  const inSeconds = (frames: number): number => frames * FRAME_SECONDS;
  return { speech: inSeconds(speech), wrong: inSeconds(missed + invented + confused), confused: inSeconds(confused) };
}

function percentage(part: number, whole: number): number | null {
  return whole === 0 ? null : Math.round((1000 * part) / whole) / 10;
}

export function score(reference: Labelled, transcript: Labelled): Score {
  const words = spokenWords(reference);
  // A reference without words is labelled for speakers only.
  const wordErrors = words.length === 0 ? 0 : editDistance(words, spokenWords(transcript));
  const seconds = speakerErrors(reference, transcript);
  return {
    wer: percentage(wordErrors, words.length),
    der: percentage(seconds.wrong, seconds.speech),
    confusion: percentage(seconds.confused, seconds.speech),
    speakers: speakersOf(transcript).length,
    trueSpeakers: speakersOf(reference).length,
    words: words.length,
    wordErrors,
    ...seconds,
  };
}

function checked(content: unknown): Labelled {
  const { data, error } = labelledSchema.safeParse(content);
  if (data) return data;
  throw new Error(`${error.issues[0]?.path.join('.')}: ${error.issues[0]?.message}`);
}

/** Without `recording`, the text must be of only one. */
export function parseRttm(text: string, recording?: string): Labelled {
  const lines = text.split('\n').map((line) => line.trim().split(/\s+/));
  const turns = lines.filter(([type, name]) => type === 'SPEAKER' && name === (recording ?? name));
  if (turns.length === 0 && text.trim())
    throw new Error(`it has no SPEAKER line${recording ? ` for ${recording}` : ''}`);
  if (new Set(turns.map(([, name]) => name)).size > 1) throw new Error('it is of several recordings');
  const segments = turns.map(([, , , start, duration, , , speaker]) => {
    return { speaker, start: Number(start), end: Number((Number(start) + Number(duration)).toFixed(6)) };
  });
  return checked({ segments });
}

/** Reads JSON with `segments`, or RTTM. */
export function readLabelled(path: string): Labelled {
  try {
    const text = readFileSync(path, 'utf8').trim();
    return /^[{[]/.test(text) ? checked(JSON.parse(text)) : parseRttm(text);
  } catch (error) {
    throw new Error(`${path} cannot be scored: ${errorMessage(error)}.`);
  }
}

if (import.meta.url === pathToFileURL(process.argv[1] ?? '').href) {
  try {
    const [reference, transcript, ...rest] = process.argv.slice(2);
    if (!reference || !transcript || rest.length > 0)
      throw new Error('Give two files: the reference, then the transcript.');
    console.log(JSON.stringify(score(readLabelled(reference), readLabelled(transcript))));
  } catch (error) {
    console.error(errorMessage(error));
    process.exitCode = 1;
  }
}
