import { MAX_CUES, MAX_IMPORTED_SPEAKERS } from '../../protocol/exchange-limits.ts';
import { readCues } from './cues.ts';
import { decodeText } from './decode.ts';
import { UnreadableTranscript } from './errors.ts';
import { joinText } from './markup.ts';
import { type Turn, toTurns } from './turns.ts';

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
const SENTENCE_END = /[.!?…。！？]["'”’)]?$/;

function continues(last: Turn, turn: Turn): boolean {
  const room = SENTENCE_END.test(last.text) ? READABLE_LENGTH : 3 * READABLE_LENGTH;
  return last.name === turn.name && turn.start - last.end <= MAX_PAUSE_SECONDS && last.text.length < room;
}

function joinShortTurns(turns: Turn[]): Turn[] {
  const joined: Turn[] = [];
  for (const turn of turns) {
    const last = joined.at(-1);
    if (last && continues(last, turn)) {
      last.text = joinText(last.text, turn.text);
      last.end = Math.max(last.end, turn.end);
    } else {
      joined.push({ ...turn });
    }
  }
  return joined;
}

function warningFor(text: string, guessed?: string): string | null {
  if (guessed) {
    return `This file does not state its encoding, and was read as ${guessed}. If letters look wrong, save it as UTF-8 and import it again.`;
  }
  return text.includes('\ufffd') ? 'Some characters in this file were damaged. Each is shown as \ufffd.' : null;
}

/** Reads WebVTT or SubRip, or throws `UnreadableTranscript`. */
export function readTranscriptFile(bytes: Buffer, encoding?: string): TranscriptFile {
  const { text, guessed } = decodeText(bytes, encoding);
  const turns = joinShortTurns(toTurns(readCues(text), text.trimStart().startsWith('WEBVTT')));
  if (turns.length === 0) {
    throw new UnreadableTranscript('This file has no timed text. A transcript must be WebVTT or SubRip, with cues.');
  }
  if (turns.length > MAX_CUES) {
    throw new UnreadableTranscript(`The transcript is over the limit of ${MAX_CUES} turns.`, 'too_large');
  }
  const names = [...new Set(turns.map(({ name }) => name))];
  if (names.length > MAX_IMPORTED_SPEAKERS) {
    const message = `The transcript has ${names.length} speakers, over the limit of ${MAX_IMPORTED_SPEAKERS}.`;
    throw new UnreadableTranscript(message, 'too_large');
  }
  const duration = turns.reduce((latest, { end }) => Math.max(latest, end), 0);
  return { turns, names, duration, warning: warningFor(text, guessed) };
}
