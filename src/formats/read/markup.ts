import { decodeHTMLStrict } from 'entities';
import { MAX_TRANSCRIPT_LINE_LENGTH } from '../../protocol/limits.ts';
import { toOneLine } from '../../protocol/text.ts';
import { checkCount } from './errors.ts';

// Only known tags, since SubRip has no escapes and "a < b, c > d" is speech.
const TAGS = /<\/?(?:[bciuv]|font|lang|ruby|rt|span)(?:[.\s][^<>]*)?>|<\d+:[\d:.]+>|\{\\[^{}]*\}/gi;
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\u3001\u3002\u30fc\uff01-\uff1f]/u;
/** No script has so many on one letter, and the time to normalise them grows with the square of their number. */
const SURPLUS_MARKS = /\p{M}{31,}/gu;

export const SENTENCE_END = /[.!?…。！？]["'”’)]?$/;

export function toPlain(text: string): string {
  checkCount(text.length, 'characters in a line', MAX_TRANSCRIPT_LINE_LENGTH);
  return toOneLine(text.replace(SURPLUS_MARKS, (marks) => [...marks].slice(0, 4).join(''))).replace(/\s+/g, ' ');
}

export function withoutMarkup(text: string): string {
  return toPlain(decodeHTMLStrict(text.replace(/<br ?\/?>|\[br\]/gi, ' ').replace(TAGS, '')));
}

export function withoutSpaces(text: string): string {
  return text.replace(/\s/g, '');
}

/** Leaves a line of Markdown as it would be shown, if it is a heading or opens in bold or italics. */
export function withoutMarkdown(line: string): string {
  if (!/^(?:#{1,6} |\*\*|[*_]\p{L})/u.test(line)) return line;
  return line
    .replace(/^#+ | \{#[^{}]{1,20}\}$/g, '')
    .replace(/\\([!-/:-@[-`{-~])|\*\*|^[*_]|[*_]$/g, '$1')
    .trim();
}

/** Chinese and Japanese take no space where a line was broken. Empty lines are left out. */
export function joinLines(lines: string[]): string {
  const spaced = lines.filter(Boolean).map((line, index, all) => {
    const before = all[index - 1];
    return !before || (UNSPACED.test(before.slice(-1)) && UNSPACED.test(line.charAt(0))) ? line : ` ${line}`;
  });
  return spaced.join('');
}
