// The sounds with which people fill a pause. "Uh-huh" and "mm-hmm" are answers, and stay.

const IN_ANY_LANGUAGE = /^(?:[Uu]h+m*|[Uu]mm+|[Hh]m+|[Mm]mm+|[Ää]h+m*|[Öö]h+m*|[Ee]uh+|[Ee]hm+|[Ээ]-?э+м?)$/u;
/** These are words in German, Portuguese, Dutch or the Nordic languages. */
const IN_ENGLISH = /^(?:[Uu]m|[Ee]rm?|[Mm]m)$/;
const ENGLISH_WORD =
  /(?<![\p{L}'’])(?:the|and|that|this|it|you|yeah|but|with|what|which|there|they|then|would|should|could|because|from|our|your|some|about|think|when|how|(?:for|of|is) an?|I(?: am|['’]m| was| have| mean| will)|(?:we|I) (?:can|need|are|have|will)|(?:it|that|let)['’]s|\p{L}+(?:n['’]t|['’](?:re|ll|ve)))(?!\p{L})/iu;
const NUMBER = /\d$|^(?:one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|\w+teen|\w+ty|hundred|in|per)$/i;
const WORD_AND_MARKS = /^([\p{L}-]+)([,.?!…]*)$/u;
const ENDS_SENTENCE = /[.?!…]$/;
/** No comma belongs after these, so one that stands there only set off the filler. */
const LEADS_ON =
  /^(?:the|an?|to|of|in|on|at|for|with|from|and|but|or|is|are|was|were|I|we|they|will|should|could|can|our|my|your|\p{L}+['’](?:s|re|ll|ve|m)),$/iu;

/** Leaves a name such as "iPhone" as it is. */
export function capitalized(text: string): string {
  return text.replace(/^\p{Ll}(?!\p{L}*\p{Lu})/u, (letter) => letter.toUpperCase());
}

/** By a word that no neighbouring language has. */
export function looksEnglish(text: string): boolean {
  return ENGLISH_WORD.test(text);
}

/** The text without "um", "uh" and their like, which is empty if it held nothing else. */
export function withoutFillers(text: string, language?: string | null): string {
  const isEnglish = language ? /^en\b/i.test(language) : looksEnglish(text) || /^\p{L}+\P{L}*$/u.test(text);
  const words = text.trim().split(/\s+/);
  const kept: string[] = [];
  let owesCapital = false;
  for (const [index, word] of words.entries()) {
    const [, sound = '', marks = ''] = WORD_AND_MARKS.exec(word) ?? [];
    const isLength = /^(?:mm|um)$/.test(sound) && (sound === 'mm' ? NUMBER : /\d$/).test(words[index - 1] ?? '');
    if (!IN_ANY_LANGUAGE.test(sound) && (!isEnglish || !IN_ENGLISH.test(sound) || isLength)) {
      kept.push(owesCapital ? capitalized(word) : word);
      owesCapital = false;
      continue;
    }
    const before = kept.at(-1);
    if (before === undefined || ENDS_SENTENCE.test(before)) owesCapital ||= /^\p{Lu}/u.test(sound);
    else if (/^[.?!]$/.test(marks)) kept[kept.length - 1] = before.replace(/[,;:]$/, '') + marks;
    else if (marks === ',' && LEADS_ON.test(before)) kept[kept.length - 1] = before.slice(0, -1);
  }
  return kept.length === words.length ? text : kept.join(' ');
}
