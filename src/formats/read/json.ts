// Our own export, and what Whisper, whisperX and whisper.cpp write.
import { z } from 'zod';
import { MAX_CUE_LENGTH, MAX_RECORDING_SECONDS } from '../../protocol/limits.ts';
import { toNearestMillisecond } from '../../protocol/words.ts';
import { checkCount, checkLength, checkTimes, UnreadableTranscript } from './errors.ts';
import { joinLines, toPlain } from './markup.ts';
import { toName } from './names.ts';
import { inParts } from './times.ts';
import type { Token, Turn } from './types.ts';
import { wordsOf } from './word-times.ts';

export interface JsonTranscript {
  turns: Turn[];
  /** Our own segments are kept as they are, and so is the length of their recording. */
  isOurs: boolean;
  duration?: number;
}

type SpeakerToken = Token & { name?: string };

const seconds = z.number().transform((time) => toNearestMillisecond(Math.max(0, time)));
const known = seconds.nullish().transform((time) => time ?? undefined);
const speaker = z
  .union([z.string(), z.int()])
  .nullish()
  .transform((given) => toName(String(given ?? '')) || undefined);
const offsets = z.object({ from: z.number(), to: z.number() });
/** The length is checked first, since a schema reports every bad item of a list. */
const few = <T extends z.ZodType>(item: T) => z.array(z.unknown()).max(MAX_CUE_LENGTH).pipe(z.array(item)).nullish();

const wordSchema = z
  .object({
    word: z.string().optional(),
    text: z.string().optional(),
    start: known,
    end: known,
    speaker,
    is_doubtful: z.boolean().optional(),
  })
  .transform(({ word, text, speaker: name, ...rest }): SpeakerToken => ({ ...rest, name, text: word ?? text ?? '' }));

const segmentSchema = z.object({
  start: seconds,
  end: seconds,
  text: z.string(),
  speaker,
  speaker_id: z.unknown().optional(),
  words: few(wordSchema),
});
type Segment = z.infer<typeof segmentSchema>;

const whisperCppSchema = z
  .object({
    offsets,
    text: z.string(),
    speaker,
    tokens: few(z.object({ text: z.string(), offsets: offsets.optional() })),
  })
  .transform((segment): Segment => {
    const inSeconds = (given?: z.infer<typeof offsets>) => given && { start: given.from / 1000, end: given.to / 1000 };
    const tokens = segment.tokens?.filter(({ text }) => !/^\[_\w+\]$|^<\|.*\|>$/.test(text));
    return {
      start: Math.max(0, segment.offsets.from / 1000),
      end: segment.offsets.to / 1000,
      text: segment.text.replace('[BLANK_AUDIO]', ''),
      speaker: segment.speaker,
      words: tokens?.map((token) => ({ text: token.text, ...inSeconds(token.offsets) })),
    };
  });

const list = z.array(z.unknown()).optional().catch(undefined);
const fileSchema = z.object({
  segments: list,
  transcription: list,
  words: list,
  duration: z.number().min(0).max(MAX_RECORDING_SECONDS).optional().catch(undefined),
});

/** Python writes these, though JSON has no such values. */
const NOT_A_NUMBER = /(\w": ?)(?:NaN|-?Infinity)/g;
const NO_TRANSCRIPT = 'This JSON file is not a transcript. It must be from Subrosa, Whisper, whisperX or whisper.cpp.';

/** A text file may open with a bracket too, as in `[0:05]` or `[Name]`. */
export function isJson(text: string): boolean {
  return /^(?:\{\s*["}]|\[\s*[[{"\]])/.test(text.trimStart().slice(0, 1000));
}

function parse(text: string): z.infer<typeof fileSchema> {
  let value: unknown;
  try {
    value = JSON.parse(text.trim().replace(NOT_A_NUMBER, '$1null'));
  } catch {
    throw new UnreadableTranscript('This JSON file is damaged or cut short.');
  }
  return fileSchema.parse(Array.isArray(value) ? { segments: value } : value);
}

function readSegment(given: unknown, index: number, schema: z.ZodType<Segment>): Segment {
  const { data, error } = schema.safeParse(given);
  if (data) return data;
  const field = error.issues[0]?.path[0];
  if (index === 0 && field !== 'words') throw new UnreadableTranscript(NO_TRANSCRIPT);
  throw new UnreadableTranscript(
    `Segment ${index + 1} cannot be read${field ? `: check its "${String(field)}"` : ''}.`,
  );
}

/** OpenAI's service lists all words apart from the segments. */
function dealOut(words: unknown[], segments: Segment[]): void {
  let at = 0;
  for (const given of words) {
    const { data: word } = wordSchema.safeParse(given);
    if (word?.start === undefined) return;
    while ((segments[at + 1]?.start ?? Infinity) <= word.start) at++;
    const segment = segments[at];
    if (!segment) return;
    segment.words ??= [];
    segment.words.push(word);
  }
}

function nameOf(label = ''): string {
  return /^(?:\d{1,2}|\?)$/.test(label) ? `speaker ${label}` : label;
}

/** whisperX names the speaker of each word, and a segment may have several. */
function splitBySpeaker(turn: Turn, tokens: SpeakerToken[]): Turn[] {
  const runs: { name: string; tokens: Token[] }[] = [];
  for (const token of tokens) {
    const name = token.name === undefined ? (runs.at(-1)?.name ?? turn.name) : nameOf(token.name);
    if (name !== runs.at(-1)?.name) runs.push({ name, tokens: [] });
    runs.at(-1)?.tokens.push(token);
  }
  if (runs.length <= 1) return [withWords({ ...turn, name: turn.name || (runs[0]?.name ?? '') }, tokens)];
  const within = (time: number): number => Math.min(turn.end, Math.max(turn.start, time));
  return runs.map((run) => {
    const start = within(run.tokens.find((token) => token.start !== undefined)?.start ?? turn.start);
    const end = Math.max(start, within(run.tokens.findLast((token) => token.end !== undefined)?.end ?? turn.end));
    return withWords({ name: run.name, start, end, text: joinLines(run.tokens.map(({ text }) => text)) }, run.tokens);
  });
}

function withWords(turn: Turn, tokens: Token[]): Turn {
  const words = wordsOf(turn.text, tokens, turn);
  return words ? { ...turn, words } : turn;
}

function toTurns({ start, end, text, speaker: label, words }: Segment, index: number): Turn[] {
  const what = `Segment ${index + 1}`;
  // Whisper now and then ends a segment before its start.
  const turn = { name: nameOf(label), start, end: Math.max(start, end), text: toPlain(text) };
  checkTimes(what, turn.start, turn.end);
  if (!words?.length) return inParts(turn);
  const tokens = words.map((word) => ({ ...word, text: toPlain(word.text) }));
  checkLength(what, turn.text);
  checkLength(what, tokens.map((token) => token.text).join(''));
  return splitBySpeaker(turn, tokens);
}

export function readJson(text: string): JsonTranscript {
  const file = parse(text);
  const given = file.segments ?? file.transcription;
  if (!given) throw new UnreadableTranscript(NO_TRANSCRIPT);
  checkCount(given.length, 'cues');
  const segments = given.map((segment, index) =>
    readSegment(segment, index, file.segments ? segmentSchema : whisperCppSchema),
  );
  if (file.words && !segments.some(({ words }) => words)) dealOut(file.words, segments);
  const turns = segments.flatMap(toTurns).filter((turn) => turn.text !== '');
  const isOurs = segments.every(({ speaker_id }) => typeof speaker_id === 'number');
  return { turns, isOurs, duration: file.duration };
}
