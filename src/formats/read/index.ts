import { MAX_CUE_LENGTH, MAX_IMPORTED_SPEAKERS } from '../../protocol/limits.ts';
import { defaultSpeakerName } from '../../protocol/transcripts.ts';
import { decodeText } from './decode.ts';
import { checkCount, checkTimes, UnreadableTranscript } from './errors.ts';
import { isJson, readJson } from './json.ts';
import { readText } from './layouts.ts';
import { joinLines, SENTENCE_END } from './markup.ts';
import { documentKindOf } from './sniff.ts';
import type { Turn } from './types.ts';

export interface TranscriptFile {
  turns: Turn[];
  /** In order of first speech. */
  names: string[];
  duration: number;
  /** Why some letters may be wrong. */
  warning: string | null;
}

const MAX_PAUSE_SECONDS = 2;
/** A segment ends with the first sentence that passes this length, or at three times it. */
const READABLE_LENGTH = 160;
const NO_TRANSCRIPT =
  'This file is not audio or video, and has no timed text. A transcript must say when things were said, which plain text such as Whisper’s TXT does not. Export it from the same tool as SRT, VTT or JSON, and import that file.';

function continues(last: Turn, turn: Turn): boolean {
  const room = SENTENCE_END.test(last.text.slice(-2)) ? READABLE_LENGTH : 3 * READABLE_LENGTH;
  const fits = last.text.length < room && last.text.length + turn.text.length < MAX_CUE_LENGTH;
  return last.name === turn.name && turn.start - last.end <= MAX_PAUSE_SECONDS && fits && !last.words === !turn.words;
}

function joinShortTurns(turns: Turn[]): Turn[] {
  const joined: Turn[] = [];
  for (const turn of turns) {
    const last = joined.at(-1);
    if (last && continues(last, turn)) {
      last.text = joinLines([last.text, turn.text]);
      last.end = Math.max(last.end, turn.end);
      last.words?.push(...(turn.words ?? []));
    } else {
      joined.push({ ...turn });
    }
  }
  return joined;
}

function namesIn(turns: Turn[]): string[] {
  return [...new Set(turns.map(({ name }) => name))];
}

/** Whoever has no name is shown as "Speaker 2" or the like, which must not be what the file calls somebody else. */
function withUnknownApart(turns: Turn[]): Turn[] {
  const names = namesIn(turns);
  if (!names.includes(defaultSpeakerName(names.indexOf('')))) return turns;
  return turns.map((turn) => (turn.name === '' ? { ...turn, name: 'Unknown speaker' } : turn));
}

function warningFor(turns: Turn[], guessed?: string): string | null {
  if (guessed) {
    return `This file does not state its encoding, and was read as ${guessed}. If letters look wrong, save it as UTF-8 and import it again.`;
  }
  const isDamaged = turns.some(({ name, text }) => `${name}${text}`.includes('\ufffd'));
  return isDamaged ? 'Some characters in this file were damaged. Each is shown as \ufffd.' : null;
}

function readTranscript(text: string, guessed?: string): TranscriptFile {
  const json = isJson(text) ? readJson(text) : undefined;
  const inOrder = withUnknownApart((json?.turns ?? readText(text)).sort((a, b) => a.start - b.start));
  const turns = json?.isOurs ? inOrder : joinShortTurns(inOrder);
  if (turns.length === 0) throw new UnreadableTranscript(NO_TRANSCRIPT);
  checkCount(turns.length, 'turns');
  const names = namesIn(turns);
  if (names.length > MAX_IMPORTED_SPEAKERS) {
    const message = `The transcript has ${names.length} speakers, over the limit of ${MAX_IMPORTED_SPEAKERS}.`;
    throw new UnreadableTranscript(message, 'too_large');
  }
  const duration = turns.reduce((latest, { end }) => Math.max(latest, end), json?.duration ?? 0);
  checkTimes('The transcript', 0, duration);
  return { turns, names, duration, warning: warningFor(turns, guessed) };
}

/** Reads a transcript that is text, in any layout, or throws `UnreadableTranscript`. */
export function readTranscriptFile(bytes: Buffer, encoding?: string): TranscriptFile {
  const { text, guessed } = decodeText(bytes, encoding);
  return readTranscript(text, guessed);
}

/** The same for a file that may also be a document, such as DOCX. */
export async function readTranscriptOrDocument(bytes: Buffer, encoding?: string): Promise<TranscriptFile> {
  const kind = documentKindOf(bytes);
  if (!kind) return readTranscriptFile(bytes, encoding);
  const { textOfDocument } = await import('./documents.ts');
  return readTranscript(await textOfDocument(bytes, kind));
}
