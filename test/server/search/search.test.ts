import { randomUUID } from 'node:crypto';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { sharedServer } from '../../support/lifetimes.ts';
import { ON_POSTGRES } from '../../support/server.ts';
import { writtenMeeting } from '../../support/written-meeting.ts';

const shared = sharedServer();
let owner;
let guest;
let budget;

const search = (fields, client = owner) => client.get(`/search?${new URLSearchParams(fields)}`);
const texts = async (fields, client) => (await search(fields, client)).body.items.map(({ text }) => text);

beforeAll(async () => {
  ({ owner } = shared);
  guest = await owner.addUser();
  budget = await writtenMeeting(owner, { title: 'Budget', held_at: '2025-03-10T23:30:00Z', tags: ['money'] }, [
    ['Zoë Adler', 'The CAFÉ needs a new kitchen.'],
    ['Ross', 'A kitchen is not new.'],
  ]);
  await writtenMeeting(owner, { title: 'Abroad', held_at: '2024-01-05T09:00:00Z' }, [
    ['Ross', 'Kitchenware from the Straße.'],
    ['Mei', '我们明天讨论预算。'],
    ['Mei', '来週の会議について'],
    ['Min', '주간회의를 시작합니다'],
    ['Mei', 'バスで行きます'],
    ['Noor', 'ذهب أحمد إلى المَدْرَسَةِ أمس'],
    ['Noa', 'שָׁלוֹם לכולם'],
    ['Ravi', 'यह काम ज़रूरी है'],
    ['Ravi', 'समय कम है, मैं यहाँ हूँ'],
    ['Dao', 'ฉันกินข้าวแล้ว'],
  ]);
});

test.each([
  ['cafe', ['CAFÉ']],
  ['STRASSE', ['Straße']],
  ['kitch', ['kitchen', 'kitchen', 'Kitchenware']],
  ['"kitchen"', ['kitchen', 'kitchen']],
  ['“new kitchen”', ['new kitchen']],
  ['new kitchen', ['new', 'kitchen', 'kitchen', 'new']],
  ['预算', ['预算']],
  ['会議', ['会議']],
  ['회의', ['회의']],
  ['회의'.normalize('NFD'), ['회의']],
  ['バス', ['バス']],
  ['パス', []],
  ['احمد', ['أحمد']],
  ['أَمْسِ', ['أمس']],
  ['المدرسه', ['المَدْرَسَةِ']],
  ['مدرسة', ['المَدْرَسَةِ']],
  ['"احمد الي"', ['أحمد إلى']],
  ['المدرة', []],
  ['שלום', ['שָׁלוֹם']],
  ['काम', ['काम']],
  ['कम', ['कम']],
  ['कमी', []],
  ['जरूर', ['ज़रूरी']],
  ['यहां', ['यहाँ']],
  ['ข้าว', ['ข้าว']],
  ['ข่าว', []],
  ['kitchen OR budget', []],
  ['%', []],
])('%s marks %j', async (q, marked) => {
  const hits = await owner.search(q);
  const marks = hits.flatMap(({ text, highlights }) => highlights.map(({ start, end }) => text.slice(start, end)));
  expect(marks).toEqual(marked);
  expect(hits.filter(({ highlights }) => highlights.length === 0)).toEqual([]);
});

test('filters narrow a search, and work with no words', async () => {
  expect(await texts({ q: 'kitchen', person: 'zoe' })).toEqual(['The CAFÉ needs a new kitchen.']);
  expect(await texts({ person: 'ROSS', to: '2024-12-31' })).toEqual(['Kitchenware from the Straße.']);
  expect(await texts({ person: '?' })).toEqual([]);
  expect(await texts({ tag: 'Money' })).toEqual(['Budget']);
  expect(await texts({ from: '2025-03-10', to: '2025-03-10' })).toEqual(['Budget']);
  expect(await texts({ to: '2025-03-10T23:59:59+01:00' })).toEqual(['Abroad']);
  expect(await texts({ q: 'kitchen', within: 'titles' })).toEqual([]);
  expect(await texts({ q: 'abr', within: 'titles' })).toEqual(['Abroad']);
  expect((await search({ from: '2025-02-30' })).body.detail).toMatch(/from.*ISO 8601/);
});

test('nothing that a user types is an error', async () => {
  const syntax = fc.constantFrom(
    ...'"\'“”*^:-+(){}%_\\\0 ',
    'AND',
    'OR',
    'NOT',
    'NEAR(',
    'words:',
    'kitchen',
    '회',
    'ة',
    'في',
    'का',
  );
  const typed = fc.array(fc.oneof(syntax, fc.string({ unit: 'binary', maxLength: 3 })), { maxLength: 20 });
  const isAnswered = async (parts) => void expect((await search({ q: parts.join('') })).status).toBe(200);
  await fc.assert(fc.asyncProperty(typed, isAnswered), { seed: 7, numRuns: 100 });
});

test('a meeting is found while it is shared, and a person only by their own user', async () => {
  const person = randomUUID();
  shared.server.sql(
    "insert into people (id, owner_id, name) select ?, id, 'Ross' from users where role = 'owner'",
    person,
  );
  expect(await texts({ person })).toHaveLength(2);
  expect(await texts({ q: 'kitchen' }, guest)).toEqual([]);

  const { id, username } = (await guest.get('/users/me')).body;
  await owner.post(`/recordings/${budget}/shares`, { username, role: 'viewer' });
  expect(await texts({ q: 'kitchen' }, guest)).toHaveLength(2);
  expect(await texts({ person }, guest)).toEqual([]);
  await owner.delete(`/recordings/${budget}/shares/${id}`);
  expect(await texts({ q: 'kitchen' }, guest)).toEqual([]);
});

test('the bin is not searched, and erasing leaves no word in the index', async () => {
  const others = await texts({ q: 'kitchen' });
  const id = await writtenMeeting(owner, { title: 'Pests' }, [['Ada', 'They are in the kitchen, and xylophagous.']]);
  expect(await texts({ q: 'kitchen' })).toHaveLength(others.length + 1);
  const isStored = () => shared.server.stores('ylophagous');
  expect(isStored()).toBe(true);
  shared.server.sql('update recordings set binned_at = 1 where id = ?', id);
  expect(await texts({ q: 'kitchen' })).toEqual(others);
  await owner.delete(`/recordings/${id}`);
  await expect.poll(isStored).toBe(false);
  const table = ON_POSTGRES ? 'search_entries' : 'search_keys';
  expect(shared.server.sql(`select id from ${table} where recording_id = ?`, id)).toEqual([]);
});
