import { foldedWordsOf } from '../search-index/words.ts';

/** What English speech is full of, and lists made from writing lack. */
const SPOKEN_FILLER = `yeah yes yep okay right well just really actually basically maybe probably kind sort thing things
  something anything everything stuff think thought know mean guess going gonna wanna want need let lets not dont doesnt
  didnt cant wont isnt thats theres its ill ive youre youve youll theyre weve will shall one bit lot quite good great
  fine sure thanks thank please sorry hello everyone everybody morning hmm mmm huh when why does doing done then
  again even say said look try put use able whether yet point whats alright course anyway getting`;

export interface Vocabulary {
  /** An ISO 639 code, or null for a language that is not known here. */
  language: string | null;
  /** The words of a text that carry its meaning. */
  termsOf(text: string): Set<string>;
}

const SAMPLE_CHARACTERS = 20_000;
/** In running speech, far more of the words than this are a language's commonest. */
const MIN_SHARE = 0.15;

function stem(word: string): string {
  return word.length > 4 ? word.replace(/(ing|ed|es|e|s)$/, '') : word;
}

/** Tells the language by its commonest words, since imported transcripts and some models name none. */
export async function vocabularyOf(texts: string[]): Promise<Vocabulary> {
  // Loaded late, since it would slow the start of every server.
  const { eng, deu, fra, spa, ita, por, nld, swe, pol, rus, jpn, zho } = await import('stopword');
  const lists = {
    en: [...eng, SPOKEN_FILLER],
    de: deu,
    fr: fra,
    es: spa,
    it: ita,
    pt: por,
    nl: nld,
    sv: swe,
    pl: pol,
    ru: rus,
    ja: jpn,
    zh: zho,
  };
  const sample = foldedWordsOf(texts.join(' ').slice(0, SAMPLE_CHARACTERS));
  const [best] = Object.entries(lists)
    .map(([language, list]) => {
      const common = new Set(foldedWordsOf(list.join(' ')));
      return { language, common, hits: sample.filter((word) => common.has(word)).length };
    })
    .filter(({ hits }) => hits >= sample.length * MIN_SHARE)
    .sort((a, b) => b.hits - a.hits);
  const isTerm = (word: string): boolean => !best?.common.has(word) && !/^[a-z]{1,2}$/.test(word);
  return { language: best?.language ?? null, termsOf: (text) => new Set(foldedWordsOf(text).filter(isTerm).map(stem)) };
}

/** How many of the texts hold each term. */
export function countTerms(texts: Set<string>[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const terms of texts) for (const term of terms) counts.set(term, (counts.get(term) ?? 0) + 1);
  return counts;
}
