// These scripts put no spaces between words, so a word may begin or end at any of their letters.
const UNSPACED = ['Han', 'Hiragana', 'Katakana', 'Thai', 'Lao', 'Khmer', 'Myanmar']
  .map((script) => String.raw`\p{scx=${script}}`)
  .join('');
const LETTER = String.raw`(?![${UNSPACED}])[\p{L}\p{N}\p{M}]`;
const WORD_EDGE = `(?:(?<!${LETTER})|(?!${LETTER}))`;
// "Don" is a word in "Don's", but not in "don't".
const NO_CONTRACTION = String.raw`(?!['’]t(?!\p{L}))`;
// Arabic and Hebrew may be written with or without their vowel marks.
const SEMITIC_LETTER = /[\u05d0-\u05ea\u0621-\u064a]/g;
const VOWEL_MARKS = String.raw`[\u05b0-\u05bd\u05c1\u05c2\u064b-\u0652\u0670]*`;

export interface MatchOptions {
  matchesCase: boolean;
  isWholeWords: boolean;
}

function literal(text: string): string {
  return text
    .normalize('NFC')
    .replace(/[\\^$.*+?()[\]{}|]/g, String.raw`\$&`)
    .replace(/['’]/g, "['’]")
    .replace(SEMITIC_LETTER, `$&${VOWEL_MARKS}`);
}

/** Finds every place where one of the texts stands, the longest first. Nothing in them is an operator. */
export function literalPattern(texts: string[], { matchesCase, isWholeWords }: MatchOptions): RegExp {
  const choices = [...texts]
    .sort((a, b) => b.length - a.length)
    .map(literal)
    .join('|');
  const source = isWholeWords ? `${WORD_EDGE}(?:${choices})${WORD_EDGE}${NO_CONTRACTION}` : choices;
  return new RegExp(source, matchesCase ? 'gu' : 'giu');
}
