import { type RawBuilder, type SqlBool, sql } from 'kysely';
import type { SearchHit } from '../../protocol/search.ts';
import { foldedWordsOf, isUnspaced, wordsOf } from './words.ts';

/** Words that must stand together. */
export interface Term {
  words: string[];
  /** Whether the last word may be the start of a longer one. */
  isPrefix: boolean;
}

const SHORTEST_PREFIX = 3;

/** Double quotes make an exact phrase. Nothing else is syntax, so no query is malformed. */
export function parseTerms(query: string): Term[] {
  return [...query.matchAll(/["“”„]([^"“”„]*)["“”„]|[^\s"“”„]+/g)]
    .map(([whole, phrase]) => {
      const words = foldedWordsOf(phrase ?? whole);
      const last = words.at(-1) ?? '';
      return { words, isPrefix: phrase === undefined && last.length >= SHORTEST_PREFIX && !isUnspaced(last) };
    })
    .filter(({ words }) => words.length > 0);
}

/** Whether a row of `entries` holds a term. Folded words hold only letters and digits, so none is a wildcard. */
export function holds({ words, isPrefix }: Term): RawBuilder<SqlBool> {
  return sql<SqlBool>`(' ' || entries.words || ' ') like ${`% ${words.join(' ')}${isPrefix ? '' : ' '}%`}`;
}

export function findHighlights(text: string, terms: Term[]): SearchHit['highlights'] {
  const words = wordsOf(text);
  const matchesAt = (first: number, term: Term): boolean =>
    term.words.every((wanted, index) => {
      const found = words[first + index]?.folded;
      return term.isPrefix && index === term.words.length - 1 ? found?.startsWith(wanted) : found === wanted;
    });

  const highlights: SearchHit['highlights'] = [];
  for (const [first, { start }] of words.entries()) {
    const longest = Math.max(0, ...terms.filter((term) => matchesAt(first, term)).map((term) => term.words.length));
    const end = words[first + longest - 1]?.end;
    if (longest === 0 || end === undefined) continue;
    const last = highlights.at(-1);
    if (last && start <= last.end) last.end = Math.max(last.end, end);
    else highlights.push({ start, end });
  }
  return highlights;
}
