const RIGHT_TO_LEFT = String.raw`\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Syriac}\p{sc=Thaana}\p{sc=Nko}`;
const RIGHT_TO_LEFT_LETTER = new RegExp(String.raw`(?=\p{L})[${RIGHT_TO_LEFT}]`, 'u');
// From a letter of another script up to the last such letter, or digit, before the next right-to-left one.
const OTHER_LETTER = String.raw`(?![${RIGHT_TO_LEFT}\u0640])\p{L}`;
const LEFT_TO_RIGHT_RUN = new RegExp(String.raw`(${OTHER_LETTER}(?:[^${RIGHT_TO_LEFT}]*(?:${OTHER_LETTER}|\d))?)`, 'u');

export type Direction = 'ltr' | 'rtl';

/** By most of the words. A browser goes by the first letter, and so turns round Arabic that begins with "OK". */
export function directionOf(text: string): Direction {
  if (!RIGHT_TO_LEFT_LETTER.test(text)) return 'ltr';
  const words = text.split(/\s+/).filter((word) => /\p{L}/u.test(word));
  return 2 * words.filter((word) => RIGHT_TO_LEFT_LETTER.test(word)).length >= words.length ? 'rtl' : 'ltr';
}

/** Parts a text where its direction changes. What has none, such as a full stop, goes with the text as a whole. */
export function splitByDirection(text: string): { text: string; direction: Direction }[] {
  if (directionOf(text) === 'ltr') return [{ text, direction: 'ltr' }];
  return text
    .split(LEFT_TO_RIGHT_RUN)
    .map((run, index) => ({ text: run, direction: index % 2 === 0 ? ('rtl' as const) : ('ltr' as const) }))
    .filter((run) => run.text !== '');
}
