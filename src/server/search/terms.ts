import { type RawBuilder, type SqlBool, sql } from 'kysely';
import type { SearchHit } from '../../protocol/search.ts';
import { hasTellingMarks, isUnspaced, spellingOf, wordsOf } from '../search-index/words.ts';

/** Words that must stand together. */
export interface Term {
  words: string[];
  /** Whether the last word may be the start of a longer one. */
  isPrefix: boolean;
  /** Whether the first word may have the Arabic article joined to it. */
  mayHaveArticle?: boolean;
}

/** A term as the index is asked for it, and as a match must spell it. */
export interface TypedTerm extends Term {
  spelled: Term;
  /** The index finds other words too, so the text has to be read. */
  isLoose: boolean;
}

const MIN_PREFIX_LENGTH = 3;
/** Arabic letters that are written either way at a word's end. The index is asked for what comes before. */
const VARYING_END = /(?<=.)[ىيةه]$/;

/** "The", and "and the", "with the", "so the", "like the" and "for the". */
const ARABIC_ARTICLES = ['ال', 'وال', 'بال', 'فال', 'كال', 'لل'];
const ARABIC_WORD = /^\p{sc=Arabic}{3}/u;

/** The ways in which a term may be written. */
export function formsOf({ words, isPrefix, mayHaveArticle }: Term): Term[] {
  if (!mayHaveArticle) return [{ words, isPrefix }];
  return ['', ...ARABIC_ARTICLES].map((article) => ({ words: words.with(0, article + words[0]), isPrefix }));
}

function toTerm(typed: string, isPhrase: boolean): TypedTerm {
  const found = wordsOf(typed);
  const [words, spellings] = [found.map(({ folded }) => folded), found.map((word) => spellingOf(typed, word))];
  const last = spellings.at(-1) ?? '';
  const mayHaveArticle = !isPhrase && ARABIC_WORD.test(words[0] ?? '');
  const spelled = {
    words: spellings,
    mayHaveArticle,
    isPrefix: !isPhrase && last.length >= MIN_PREFIX_LENGTH && !isUnspaced(last),
  };
  if (!VARYING_END.test(last)) return { ...spelled, words, spelled, isLoose: words.some(hasTellingMarks) };
  const stem = words.at(-1)?.replace(VARYING_END, '') ?? '';
  return { words: words.with(-1, stem), isPrefix: true, mayHaveArticle, spelled, isLoose: true };
}

/** Double quotes make an exact phrase. Nothing else is syntax, so no query is malformed. */
export function parseTerms(query: string): TypedTerm[] {
  return [...query.matchAll(/["“”„]([^"“”„]*)["“”„]|[^\s"“”„]+/g)]
    .map(([whole, phrase]) => toTerm(phrase ?? whole, phrase !== undefined))
    .filter(({ words }) => words.length > 0);
}

/** Whether a row of `entries` holds a term. Folded words hold only letters and digits, so none is a wildcard. */
export function holds(term: Term): RawBuilder<SqlBool> {
  const tests = formsOf(term).map(
    ({ words, isPrefix }) => sql`(' ' || entries.words || ' ') like ${`% ${words.join(' ')}${isPrefix ? '' : ' '}%`}`,
  );
  return sql<SqlBool>`(${sql.join(tests, sql` or `)})`;
}

function standsAt(spellings: string[], first: number, { spelled }: TypedTerm): boolean {
  return formsOf(spelled).some(({ words, isPrefix }) =>
    words.every((wanted, index) => {
      const found = spellings[first + index];
      return isPrefix && index === words.length - 1 ? found?.startsWith(wanted) : found === wanted;
    }),
  );
}

export function spellsAll(text: string, terms: TypedTerm[]): boolean {
  const spellings = wordsOf(text).map((word) => spellingOf(text, word));
  return terms.every((term) => spellings.some((_, first) => standsAt(spellings, first, term)));
}

export function findHighlights(text: string, terms: TypedTerm[]): SearchHit['highlights'] {
  const words = wordsOf(text);
  const spellings = words.map((word) => spellingOf(text, word));

  const highlights: SearchHit['highlights'] = [];
  for (const [first, { start }] of words.entries()) {
    const longest = Math.max(
      0,
      ...terms.filter((term) => standsAt(spellings, first, term)).map((term) => term.words.length),
    );
    const end = words[first + longest - 1]?.end;
    if (longest === 0 || end === undefined) continue;
    const last = highlights.at(-1);
    if (last && start <= last.end) last.end = Math.max(last.end, end);
    else highlights.push({ start, end });
  }
  return highlights;
}
