import { randomUUID } from 'node:crypto';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { literalPattern } from '../../src/protocol/literal-patterns.ts';
import { mendTexts } from '../../src/server/corrections/glossary.ts';
import { canSplit, join, reassign, replace, retype, split } from '../../src/web/meeting/editing/edits.ts';
import { fourHours, SECONDS_PER_LINE } from '../../tools/bench/made-up-meeting.ts';
import { fixture } from '../support/client.ts';
import { startServer } from '../support/server.ts';

const LINES = [
  ['Ada', 'The budget is agreed.'],
  ['Ben', 'Then we order the zeppelin.'],
  ['Ben', 'It comes on Friday.'],
  ['Cy', 'Äpfel, 会议 and the rest.'],
];
const ANY_CASE = { matchesCase: false, isWholeWords: false };

let server;
let owner;
let other;

function meeting(lines = LINES) {
  const id = randomUUID();
  server.sql(
    `insert into recordings (id, owner_id, storage_key, title, status, source, is_sealed, is_text_only, created_at, held_at, duration)
     values (?, ?, ?, 'Planning', 'ready', 'file', 1, 1, ?, ?, ?)`,
    ...[id, owner.user.id, id, Date.now(), Date.now(), lines.length * SECONDS_PER_LINE],
  );
  const names = [...new Set(lines.map(([name]) => name))];
  for (const [n, name] of names.entries()) {
    const seconds = lines.filter(([one]) => one === name).length * SECONDS_PER_LINE;
    server.sql('insert into speakers (recording_id, id, name, seconds) values (?, ?, ?, ?)', id, n, name, seconds);
  }
  server.sql(
    `insert into segments (recording_id, speaker_id, start, "end", text) values ${lines.map(() => '(?, ?, ?, ?, ?)')}`,
    ...lines.flatMap(([name, text], n) => [
      id,
      names.indexOf(name),
      n * SECONDS_PER_LINE,
      (n + 1) * SECONDS_PER_LINE,
      text,
    ]),
  );
  return id;
}

const read = async (id) => (await owner.transcript(id)).segments;
const send = (id, correction, client = owner) => client.post(`/recordings/${id}/corrections`, correction);

async function correct(id, correction, client = owner) {
  const response = await send(id, correction, client);
  expect(response.status, response.text).toBe(200);
  return response.body.undo;
}

async function stateOf(id) {
  const { speakers, stated_speakers } = await owner.recording(id);
  const marks = server.sql(
    `select is_corrected, is_reassigned, track, data from segments left join segment_voices on segment_id = id
     where recording_id = ? order by start, id`,
    id,
  );
  const talk = speakers.map(({ id, name, talk_seconds }) => [id, name, talk_seconds.toFixed(3)]);
  return { segments: await read(id), talk, stated_speakers, marks };
}

beforeAll(async () => {
  server = await startServer();
  owner = await server.setUp();
  other = await owner.addUser();
});
afterAll(() => server?.stop());

test('two tabs may edit different passages, but the second edit of one passage is refused whole', async () => {
  const id = meeting();
  const [first, second, third] = await read(id);
  await correct(id, { edits: [retype(first, 'The budget is open.')] });
  await correct(id, { edits: [retype(second, 'Then we wait.')] });
  const late = await send(id, { edits: [retype(third, 'Lost.'), retype(first, 'Mine.')] });
  expect([late.status, late.body.code]).toEqual([409, 'edit_conflict']);
  expect((await read(id)).slice(0, 3).map(({ text }) => text)).toEqual([
    'The budget is open.',
    'Then we wait.',
    third.text,
  ]);
  expect((await owner.recording(id)).revision).toBe(2);
});

test('search follows an edit, and the words that were taken out are in no file', async () => {
  const id = meeting();
  await correct(id, { edits: [retype((await read(id))[0], 'Call it quokkafeather.')] });
  expect(await owner.search('quokkafeather')).toHaveLength(1);
  await correct(id, { edits: [retype((await read(id))[0], 'Call it marmalade.')] });
  expect(await owner.search('quokkafeather')).toEqual([]);
  expect(await owner.search('marmalade')).toHaveLength(1);
  expect(server.stores('okkafeather')).toBe(false);
});

test('picked notes follow an edit', async () => {
  const id = meeting([['Ada', 'I will send the walrus report by Friday.']]);
  const noted = () =>
    expect.poll(() =>
      server
        .sql('select text from note_lines where recording_id = ?', id)
        .map(({ text }) => text)
        .join(),
    );
  await owner.post(`/recordings/${id}/notes`, {});
  await noted().toContain('walrus');
  await correct(id, { edits: [retype((await read(id))[0], 'I will send the sales report by Friday.')] });
  await noted().toContain('sales');
  await noted().not.toContain('walrus');
});

test('merging speakers drops one and states the count, and undo brings the person back', async () => {
  const id = meeting();
  await owner.patch(`/recordings/${id}/speakers/1`, { name: 'Benedikt' });
  const people = async () => (await owner.get('/people')).body.items.map(({ name }) => name);
  const undo = await correct(id, { edits: (await read(id)).slice(1, 3).map((one) => reassign(one, 0)) });
  expect(await owner.recording(id)).toMatchObject({
    stated_speakers: 2,
    speakers: [{ name: 'Ada', talk_seconds: 18 }, { name: 'Cy' }],
  });
  expect(await people()).toEqual([]);
  await correct(id, undo);
  expect(await people()).toEqual(['Benedikt']);
});

test('an editor’s new speaker is a label, and never one of the owner’s people', async () => {
  const id = meeting();
  server.sql(`insert into shares (recording_id, user_id, role) values (?, ?, 'editor')`, id, other.user.id);
  const restore = { is_person: true, is_enrolled: true, is_suggested: false };
  const [, second, third] = await read(id);
  const new_speakers = [
    { id: 3, name: 'Dee' },
    { id: 4, name: 'Eve', restore },
  ];
  await correct(id, { edits: [reassign(second, 3), reassign(third, 4)], new_speakers }, other);
  expect((await owner.recording(id)).speakers.slice(-2)).toMatchObject([
    { name: 'Dee', person_id: null },
    { name: 'Eve', person_id: null },
  ]);
});

test('corrections that cannot be made are refused, and change nothing', async () => {
  const id = meeting();
  const before = await stateOf(id);
  const [first] = before.segments;
  const refusals = [
    ['edit_conflict', { edits: [reassign(first, 9)] }],
    ['edit_conflict', { edits: [reassign(first, 1)], new_speakers: [{ id: 1, name: 'Taken' }] }],
    ['edit_conflict', { edits: [retype(first, 'Once'), retype(first, 'Twice')] }],
    ['invalid_request', { edits: [{ before: [first], after: [{ ...first, start: 9 }] }] }],
    ['invalid_request', { edits: [{ before: [first], after: [{ ...first, end: 1e12 }] }] }],
    ['invalid_request', { edits: before.segments.map((one) => retype(one, '')) }],
  ];
  for (const [code, correction] of refusals) expect((await send(id, correction)).body.code).toBe(code);
  server.sql(`update recordings set status = 'failed' where id = ?`, id);
  expect((await send(id, { edits: [retype(first, 'Early')] })).body.code).toBe('not_ready');
  expect(await stateOf(id)).toEqual(before);
});

test('one replacement can change every passage of four hours, and be undone', async () => {
  const id = meeting(fourHours());
  const before = await read(id);
  const undo = await correct(id, { edits: before.map((one) => replace(one, literalPattern(['('], ANY_CASE), '$&[')) });
  expect((await read(id)).every(({ text }) => /\$&\[\d+\)$/.test(text))).toBe(true);
  await correct(id, undo);
  expect(await read(id)).toEqual(before);
});

test.each([
  ['We run Cooper Netties, cooper netties.', 'We run Kubernetes, Kubernetes.'],
  ['kubernetes and KUBERNETES’s pods', 'Kubernetes and Kubernetes’s pods'],
  ["don and london don't", "Don and london don't"],
  ['ZOE, zoe and zoey', 'Zoë, Zoë and zoey'],
  ['see plus plus or c++', 'C++ or C++'],
  ['我们用飞数开会', '我们用飞书开会'],
])('the glossary makes of “%s” “%s”', (text, mended) => {
  const terms = Object.entries({
    Kubernetes: ['cooper netties'],
    Don: [],
    Zoë: ['zoe'],
    'C++': ['see plus plus'],
    飞书: ['飞数'],
  });
  const glossary = terms.map(([term, misheard]) => ({ term, misheard }));
  expect(mendTexts(glossary, [{ text }])).toEqual([{ text: mended }]);
});

test('a glossary is its user’s alone, and a term that is added again gains the new ways', async () => {
  const { id } = (await other.post('/glossary', { term: 'Budgie', misheard: ['budget'] })).body;
  await other.post('/glossary', { term: 'BUDGIE', misheard: ['Budget', 'bodge'] });
  expect((await owner.get('/glossary')).body.items).toEqual([]);
  expect((await owner.put(`/glossary/${id}`, { term: 'Mine' })).status).toBe(404);
  expect((await owner.delete(`/glossary/${id}`)).status).toBe(404);
  expect((await other.get('/glossary')).body.items).toEqual([{ id, term: 'BUDGIE', misheard: ['Budget', 'bodge'] }]);
});

function correctionFor(segments, [kind, place, share, speakerId]) {
  const one = segments[place % segments.length];
  const next = segments[(place % segments.length) + 1];
  const at = Math.floor((one.text.length * share) / 100);
  const new_speakers = segments.some(({ speaker_id }) => speaker_id === speakerId)
    ? []
    : [{ id: speakerId, name: 'New' }];
  const edits = {
    retype: [retype(one, `${one.text.slice(at)} again`)],
    remove: next && [retype(one, '')],
    reassign: [reassign(one, speakerId)],
    split: canSplit(one.text, at) && [split(one, one.text, at, speakerId)],
    join: next && [join(one, next)],
    merge: segments.filter(({ speaker_id }) => speaker_id === one.speaker_id).map((own) => reassign(own, speakerId)),
    replace: segments.map((each) => replace(each, literalPattern(['E'], ANY_CASE), 'é')),
  }[kind];
  return edits && { edits, new_speakers };
}

test('any run of edits, followed by their undos, gives the first transcript', async () => {
  const id = meeting();
  // Two people begin together.
  server.sql('update segments set start = 12, "end" = 18 where recording_id = ? and start = 18', id);
  const first = await stateOf(id);
  const kinds = fc.constantFrom('retype', 'remove', 'reassign', 'split', 'join', 'merge', 'replace');
  const steps = fc.array(fc.tuple(kinds, fc.nat(20), fc.nat(99), fc.nat(3)), { minLength: 1, maxLength: 6 });
  const property = fc.asyncProperty(steps, async (run) => {
    const undos = [];
    for (const step of run) {
      const correction = correctionFor(await read(id), step);
      if (correction) undos.unshift(await correct(id, correction));
    }
    for (const undo of undos) await correct(id, undo);
    expect(await stateOf(id)).toEqual(first);
  });
  await fc.assert(property, { seed: 7, numRuns: 15, endOnFailure: true });
});

test('a new transcript is mended by its owner’s glossary, and keeps voices and edits through a regrouping', async () => {
  await owner.post('/glossary', { term: 'Galley', misheard: ['kitchen'] });
  const { id } = await owner.processed(await owner.upload(fixture('dialogue.opus')));
  const heard = await stateOf(id);
  const [first, second, third] = heard.segments;
  expect([first.text, second.text].join(' ')).toMatch(/budget.*new Galley/);

  await correct(id, await correct(id, { edits: [join(first, second)] }));
  await correct(id, await correct(id, { edits: [split(first, first.text, first.text.indexOf('budget'), 1)] }));
  expect(await stateOf(id)).toEqual(heard);

  await correct(id, { edits: [retype(first, 'Typed by hand.'), reassign(third, second.speaker_id)] });
  await owner.post(`/recordings/${id}/regroup`, { speakers: 2 });
  const regrouped = await read(id);
  expect(regrouped.map(({ text }) => text).slice(0, 3)).toEqual(['Typed by hand.', second.text, third.text]);
  expect(regrouped.map(({ speaker_id }) => speaker_id).slice(0, 3)).toEqual([0, 1, 1]);
});
