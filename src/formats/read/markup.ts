import { decodeHTMLStrict } from 'entities';
import { toOneLine } from '../../protocol/text.ts';

// Only known tags, since SubRip has no escapes and "a < b, c > d" is speech.
const TAGS = /<\/?(?:[bciuv]|font|lang|ruby|rt|span)(?:[.\s][^<>]*)?>|<\d+:[\d:.]+>|\{\\[^{}]*\}/gi;
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\u3001\u3002\u30fc\uff01-\uff1f]/u;

export function withoutMarkup(text: string): string {
  return toOneLine(decodeHTMLStrict(text.replace(/<br ?\/?>/gi, ' ').replace(TAGS, ''))).replace(/\s+/g, ' ');
}

/** Chinese and Japanese take no space where a line was broken. */
export function joinText(before: string, after: string): string {
  const isUnspaced = UNSPACED.test(before.slice(-1)) && UNSPACED.test(after.charAt(0));
  return before === '' || after === '' || isUnspaced ? before + after : `${before} ${after}`;
}
