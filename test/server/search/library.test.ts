import { rmSync } from 'node:fs';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { initial } from '../../../src/server/platform/migrations/001-initial.ts';
import { search as searchMigration } from '../../../src/server/platform/migrations/008-search.ts';
import { connectPostgres } from '../../../src/server/platform/postgres/connect.ts';
import { openSqlite } from '../../../src/server/platform/sqlite.ts';
import { newSqlite } from '../../../src/server/platform/sqlite-binding.ts';
import { findRelevant } from '../../../src/server/search/relevant.ts';
import { searchMeetings } from '../../../src/server/search/search.ts';
import { findHighlights, parseTerms } from '../../../src/server/search/terms.ts';
import { lookUp } from '../../../src/server/search/word-index.ts';
import { indexTitle } from '../../../src/server/search-index/entries.ts';
import { foldedWordsOf } from '../../../src/server/search-index/words.ts';
import { addSegments } from '../../../src/server/transcripts/segments.ts';
import { cutToMatch } from '../../../src/web/search/snippet.ts';
import { newDatabase, ON_POSTGRES, temporaryFolder } from '../../support/server.ts';

// Enough meetings that sparse words go to the index, and dense ones are read.
const folder = temporaryFolder();
const db = ON_POSTGRES ? await connectPostgres(newDatabase()) : openSqlite(folder, null);
const word = fc.oneof(
  { weight: 40, arbitrary: fc.constantFrom('the', 'theme', 'of') },
  { weight: 2, arbitrary: fc.constantFrom('plan', 'planet', '会', '議') },
  { weight: 1, arbitrary: fc.constantFrom('alpha', 'beta', 'gamma', 'delta', 'omega', 'sigma') },
);
const line = fc.array(word, { minLength: 1, maxLength: 6 }).map((words) => words.join(' '));
const library = fc
  .sample(fc.array(line, { minLength: 6, maxLength: 9 }), { seed: 7, numRuns: 120 })
  .map((lines, n) => ({ id: `m${n}`, owner: n % 5 ? 'ann' : 'bob', held_at: (n * 37) % 120, lines }));
library.push({
  id: 'launch',
  owner: 'ann',
  held_at: 0,
  lines: [
    'The launch is near',
    'A launch party',
    'Ines decided to delay launching',
    '明天讨论预算',
    'Lunch',
    'We decide today',
  ],
});

async function add(tx, { id, owner, held_at, lines }) {
  const meeting = { id, owner_id: owner, storage_key: id, title: 'Weekly', status: 'ready', created_at: 0, held_at };
  await tx.insertInto('recordings').values(meeting).execute();
  await indexTitle(tx, id, meeting.title);
  const speakers = ['Even', 'Odd'].map((name, n) => ({ recording_id: id, id: n, name }));
  await tx.insertInto('speakers').values(speakers).execute();
  const segments = lines.map((text, start) => ({ text, start, end: start + 1, speaker_id: start % 2, utterances: [] }));
  await addSegments(tx, id, segments.reverse());
}

beforeAll(() =>
  db.transaction().execute(async (tx) => {
    for (const id of ['ann', 'bob']) {
      const user = { id, username: id, username_key: id, password_hash: '', role: 'user', created_at: 0 };
      await tx.insertInto('users').values(user).execute();
    }
    for (const meeting of library) await add(tx, meeting);
  }),
);

afterAll(async () => {
  await db.destroy();
  rmSync(folder, { recursive: true });
});

test('every page is what reading all the meetings would give', async () => {
  const anyWord = fc.constantFrom('the', 'of', 'plan', 'planet', '会議', 'alp', 'omega', 'absent', 'NEAR(*');
  const phrase = fc.array(anyWord, { minLength: 1, maxLength: 2 }).map((words) => `"${words.join(' ')}"`);
  const query = fc.array(fc.oneof(anyWord, phrase), { minLength: 1, maxLength: 3 }).map((parts) => parts.join(' '));
  const newestFirst = library.filter(({ owner }) => owner === 'ann').sort((a, b) => b.held_at - a.held_at);
  async function agrees(q, person, offset) {
    const expected = newestFirst
      .flatMap(({ id, lines }) => lines.map((text, start) => ({ recording_id: id, text, start })))
      .filter(({ start }) => !person || start % 2 === 1)
      .filter(({ text }) => parseTerms(q).every((term) => findHighlights(text, [term]).length > 0));
    expect(await searchMeetings(db, 'ann', { q, person, offset, within: 'all' })).toMatchObject({
      items: expected.slice(offset, offset + 50),
      next_offset: expected.length > offset + 50 ? offset + 50 : null,
    });
  }
  const property = fc.asyncProperty(query, fc.constantFrom(undefined, 'odd'), fc.constantFrom(0, 3, 50, 300), agrees);
  await fc.assert(property, { seed: 7, numRuns: 120 });
});

test("a question finds the passages with its rarest words first, whatever other users' meetings hold", async () => {
  const ask = async (question) => (await findRelevant(db, 'ann', question, { limit: 2 })).map(({ text }) => text);
  const best = ['Ines decided to delay launching', 'We decide today'];
  expect(await ask('What was decided about the weekly launch?')).toEqual(best);
  await add(db, { id: 'other', owner: 'bob', held_at: 0, lines: Array(20).fill('decided') });
  expect(await ask('What was decided about the weekly launch?')).toEqual(best);
  expect(await ask('预算是多少？')).toEqual(['明天讨论预算']);
  expect(await ask('Who? "*')).toEqual([]);
});

test('the index keeps word order, and tells apart words too long for it to hold whole', async () => {
  const long = 'ж'.repeat(1500);
  const lines = [`${long}a`, `${long}b`, 'north by west', 'west by north'];
  await add(db, { id: 'long', owner: 'bob', held_at: 0, lines });
  for (const query of [`"${long}a"`, '"north by west"']) {
    expect((await lookUp(db, parseTerms(query), ['long'])).flat()).toHaveLength(1);
  }
});

test('upgrading splits stored Korean as new text is split', () => {
  const text = 'Q3주간회의를 ok 시작ok합니다 ㅋㅋ';
  const old = newSqlite(':memory:').exec(initial).exec('pragma foreign_keys = off');
  old
    .prepare("insert into search_entries (recording_id, words) values ('m', ?)")
    .run(text.normalize('NFKD').toLowerCase());
  old.exec(searchMigration);
  expect(old.prepare('select words from search_entries').pluck().get()).toBe(foldedWordsOf(text).join(' '));
  expect(old.prepare('select 1 from search_index(?)').all(`"${foldedWordsOf('회의').join(' ')}"`)).toHaveLength(1);
});

test('a snippet is short, keeps its match, and splits no character', () => {
  const filler = fc.array(fc.constantFrom('word ', '𠮷', '語', '🙂'), { maxLength: 90, size: 'max' });
  const property = fc.property(filler, filler, (before, after) => {
    const whole = [...before, '「needle」', ...after].join('');
    const { text, highlights } = cutToMatch(
      { text: whole, highlights: findHighlights(whole, parseTerms('needle')) },
      20,
      60,
    );
    expect(highlights.map(({ start, end }) => text.slice(start, end))).toEqual(['needle']);
    expect(text.length).toBeLessThan(80);
    expect(text.isWellFormed()).toBe(true);
  });
  fc.assert(property, { seed: 7 });
});
