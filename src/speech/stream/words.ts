/** Of a script that puts no space between words. */
export const UNSPACED_LETTER =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/u;

const SEGMENTER = new Intl.Segmenter('en', { granularity: 'word' });

/** Works for every script, whether it has spaces or not. */
export function findWords(text: string): Intl.SegmentData[] {
  return [...SEGMENTER.segment(text)].filter(({ isWordLike }) => isWordLike);
}
