import { randomUUID } from 'node:crypto';
import { correctWords, spanOf } from '../../protocol/corrected-words.ts';
import type { Term, TermInput } from '../../protocol/corrections.ts';
import { MAX_GLOSSARY_TERMS, MAX_MISHEARD } from '../../protocol/limits.ts';
import { literalPattern } from '../../protocol/literal-patterns.ts';
import type { Word } from '../../protocol/transcripts.ts';
import { ApiError } from '../http/errors.ts';
import type { Database, Transaction } from '../platform/tables.ts';

/** The same for all the spellings that one pattern matches. */
function fold(text: string): string {
  return text.toUpperCase().toLowerCase().replaceAll('’', "'");
}

export async function findTerms(db: Database, userId: string): Promise<Term[]> {
  const rows = await db.selectFrom('glossary_terms').selectAll().where('user_id', '=', userId).execute();
  return rows
    .map(({ id, term, misheard }): Term => ({ id, term, misheard: JSON.parse(misheard) }))
    .sort((a, b) => a.term.localeCompare(b.term, 'en'));
}

async function storeTerm(tx: Transaction, user_id: string, { id, term, misheard: all }: Term): Promise<Term> {
  const misheard = [...new Map(all.map((way) => [fold(way), way])).values()].filter((way) => fold(way) !== fold(term));
  if (misheard.length > MAX_MISHEARD) {
    throw new ApiError('invalid_request', `A term can be misheard in at most ${MAX_MISHEARD} ways.`);
  }
  const columns = { term, misheard: JSON.stringify(misheard) };
  await tx
    .insertInto('glossary_terms')
    .values({ id, user_id, ...columns })
    .onConflict((conflict) => conflict.column('id').doUpdateSet(columns))
    .execute();
  return { id, term, misheard };
}

/** A term that is there already keeps the ways in which it is misheard, and gains these. */
export async function addTerm(tx: Transaction, userId: string, { term, misheard }: TermInput): Promise<Term> {
  const terms = await findTerms(tx, userId);
  const known = terms.find((one) => fold(one.term) === fold(term));
  if (!known && terms.length >= MAX_GLOSSARY_TERMS) {
    throw new ApiError('conflict', `A glossary holds at most ${MAX_GLOSSARY_TERMS} terms. Remove one first.`);
  }
  const id = known?.id ?? randomUUID();
  return storeTerm(tx, userId, { id, term, misheard: [...(known?.misheard ?? []), ...misheard] });
}

function termNotFound(): ApiError {
  return new ApiError('not_found', 'Your glossary has no such term.');
}

export async function changeTerm(tx: Transaction, userId: string, changed: Term): Promise<Term> {
  const terms = await findTerms(tx, userId);
  if (!terms.some(({ id }) => id === changed.id)) throw termNotFound();
  if (terms.some(({ id, term }) => id !== changed.id && fold(term) === fold(changed.term))) {
    throw new ApiError('conflict', 'Your glossary has that term already.');
  }
  return storeTerm(tx, userId, changed);
}

export async function removeTerm(tx: Transaction, userId: string, id: string): Promise<void> {
  await tx
    .deleteFrom('glossary_terms')
    .where('user_id', '=', userId)
    .where('id', '=', id)
    .returning('id')
    .executeTakeFirstOrThrow(termNotFound);
}

/** Writes the terms as they should be, in one pass, so that no mended word is mended again. */
export function mendTexts<Item extends { text: string; words?: Word[] }>(terms: TermInput[], items: Item[]): Item[] {
  if (terms.length === 0) return items;
  const spellings = [
    ...terms.flatMap(({ term, misheard }) => misheard.map((heard) => ({ heard, term }))),
    ...terms.map(({ term }) => ({ heard: term, term })),
  ];
  const termFor = new Map(spellings.map(({ heard, term }) => [fold(heard), term]));
  const pattern = literalPattern(
    spellings.map(({ heard }) => heard),
    { matchesCase: false, isWholeWords: true },
  );
  return items.map((item) => {
    const text = item.text.replace(pattern, (heard) => termFor.get(fold(heard)) ?? heard);
    if (text === item.text) return item;
    return { ...item, text, ...(item.words?.length && { words: correctWords(item.words, text, spanOf(item.words)) }) };
  });
}
