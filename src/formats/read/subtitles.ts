import { readCues, type Timing } from './cues.ts';
import { withoutHighlights } from './highlights.ts';
import { withoutMarkup } from './markup.ts';
import { toName } from './names.ts';
import { withoutScrolledLines, withoutSlidWords, withStampedTokens } from './rolling.ts';
import { type Dialect, toTurns } from './turns.ts';
import type { Cue, Turn } from './types.ts';

const VOICE = /<v(?:\.[^\s<>]*)?\s([^<>]*)>/i;

/** `<v Name>text`, as Teams writes it. A cue may hold several voices. */
function byVoices(cue: Cue): Cue[] {
  const parts = [cue.name ?? '', ...cue.lines.join('\n').split(VOICE)];
  const voices: Cue[] = [];
  for (let index = 0; index < parts.length; index += 2) {
    const text = parts[index + 1];
    if (text) voices.push({ ...cue, name: parts[index], lines: text.split('\n') });
  }
  return voices;
}

function toPlainCue({ name, lines, ...cue }: Cue): Cue {
  return { ...cue, name: name && toName(withoutMarkup(name)), lines: lines.map(withoutMarkup).filter(Boolean) };
}

/** WebVTT, SubRip, SBV, and the text files that are laid out like them. */
export function readSubtitles(lines: string[], timing: Timing, dialect: Dialect): Turn[] {
  const written = readCues(lines, timing, dialect === 'bare');
  const cues = withStampedTokens(withoutScrolledLines(withoutHighlights(written)));
  const hasVoices = cues.some((cue) => VOICE.test(cue.lines.join(' ')));
  return withoutSlidWords(toTurns((hasVoices ? cues.flatMap(byVoices) : cues).map(toPlainCue), dialect));
}
