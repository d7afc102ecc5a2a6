import { randomUUID } from 'node:crypto';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { literalPattern } from '../../../src/protocol/literal-patterns.ts';
import { OTHER_LANGUAGE_WARNING } from '../../../src/protocol/model-names.ts';
import { joinTexts } from '../../../src/protocol/words.ts';
import { mendTexts } from '../../../src/server/glossary/glossary.ts';
import { writeWords } from '../../../src/server/transcripts/word-data.ts';
import { canSplit, join, reassign, replace, retype, split } from '../../../src/web/meeting/editing/edits.ts';
import { fourHours, SECONDS_PER_LINE } from '../../../tools/bench/made-up-meeting.ts';
import { fixture } from '../../support/client.ts';
import { madeMeeting, storeMade } from '../../support/made-transcription.ts';
import { startServer } from '../../support/server.ts';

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

/** A turn whose words begin a second apart and last half of one. Those in `*stars*` are doubtful. */
function turn(speakerId, start, said) {
  const words = said.split(' ').map((word, n) => ({
    start: start + n,
    end: start + n + 0.5,
    text: word.replaceAll('*', ''),
    ...(word.startsWith('*') && { is_doubtful: true }),
  }));
  return [speakerId, start, start + words.length, joinTexts(words.map(({ text }) => text)), null, words];
}

const TURNS = [
  turn(0, 0, 'Yes yes, *the* *walrusberry* is *ripe.*'),
  turn(1, 10, 'Then *we* pick it.'),
  turn(0, 20, '好的 我们 *走*'),
];
const show = ({ text, start, is_doubtful }) => `${is_doubtful ? `*${text}*` : text}@${start}`;
const timed = async (id) => (await read(id)).map(({ words }) => words?.map(show).join(' '));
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

test('the transcript and its JSON export have the words, the language and the warnings', async () => {
  const id = await madeMeeting(owner, { turns: [...TURNS, [1, 30, 32, 'Not timed.']] });
  const transcript = await owner.transcript(id);
  expect(transcript).toMatchObject({ language: 'en', warning: null });
  expect(transcript.segments.map(({ words }) => words)).toEqual([...TURNS.map((one) => one[5]), undefined]);
  expect((await owner.get(`/recordings/${id}/export?format=json`)).body).toEqual(transcript);
  expect((await owner.get(`/recordings/${id}/export?format=srt`)).text).toContain('00:00:10,000 --> 00:00:13,500');
  server.sql("update recordings set warning = 'Cut short.', is_other_language = 1 where id = ?", id);
  expect((await owner.transcript(id)).warning).toBe(`Cut short. ${OTHER_LANGUAGE_WARNING}`);
  await owner.delete(`/recordings/${id}`);
});

test('corrections keep the times of untouched words, and a corrected word is no longer doubtful', async () => {
  const id = await madeMeeting(owner, { turns: TURNS });
  const [first, second, third] = await read(id);
  const edits = [retype(first, 'Yes yes, The plum is ripe.'), reassign(second, 0), retype(third, '我们走')];
  expect(JSON.stringify(edits)).not.toContain('words');
  await correct(id, { edits });
  expect(await timed(id)).toEqual([
    'Yes@0 yes,@1 The@2 plum@3 is@4 *ripe.*@5',
    'Then@10 *we*@11 pick@12 it.@13',
    '我们@21 *走*@22',
  ]);
  expect(server.stores('alrusberry')).toBe(false);

  const [retyped, , chinese] = await read(id);
  await correct(id, { edits: [split(retyped, retyped.text, 4, 0), split(chinese, chinese.text, 2, 0)] });
  const parts = await read(id);
  expect(parts.map(({ start }) => start)).toEqual([0, 1, 10, 20, 22]);
  await correct(id, { edits: [join(parts[1], parts[2]), join(parts[3], parts[4])] });
  expect((await read(id))[2].text).toBe('我们走');
  expect(await timed(id)).toEqual([
    'Yes@0',
    'yes,@1 The@2 plum@3 is@4 *ripe.*@5 Then@10 *we*@11 pick@12 it.@13',
    '我们@21 *走*@22',
  ]);
});

test('an undo brings back the times of a removed passage, unless they were tampered with', async () => {
  const id = await madeMeeting(owner, { turns: [turn(0, 0, 'Cafe\u0301 *au* lait'), turn(0, 10, 'Yes.')] });
  const undo = await correct(id, { edits: [retype((await read(id))[0], '')] });
  for (const word_times of ['[[0,99,0,10]]', '[[0,4,-5,1],[1,2,0,1],[1,4,0,1]]', '{']) {
    const changed = structuredClone(undo);
    changed.edits[0].after[0].restore.word_times = word_times;
    expect((await send(id, changed)).body.detail).toMatch(/word_times/);
  }
  await correct(id, undo);
  expect(await timed(id)).toEqual(['Café@0 *au*@1 lait@2', 'Yes.@10']);
});

test('words outlast the glossary, a regrouping and, where corrected, a new transcription', async () => {
  const user = await owner.addUser();
  await user.post('/glossary', { term: 'Kubernetes', misheard: ['cooper netties'] });
  const turns = [
    turn(0, 0, 'On *cooper* netties *now*'),
    turn(0, 10, '好的 我们'),
    turn(0, 12, '明天 走'),
    turn(1, 14, '可以'),
  ];
  const id = await madeMeeting(user, { turns });
  await user.post(`/recordings/${id}/shares`, { username: owner.user.username, role: 'editor' });
  const mended = 'On@0 Kubernetes@1 *now*@3';
  expect(await timed(id)).toEqual([mended, '好的@10 我们@11 明天@12 走@13', '可以@14']);

  await correct(id, await correct(id, { edits: [retype((await read(id))[1], '不')] }));
  expect((await user.post(`/recordings/${id}/regroup`, { speakers: 1 })).status).toBe(200);
  expect((await read(id))[1].text).toBe('好的我们明天走可以');
  expect(await timed(id)).toEqual([mended, '好的@10 我们@11 明天@12 走@13 可以@14']);

  await correct(id, { edits: [retype((await read(id))[0], 'In Kubernetes now')] });
  await storeMade(server, id, { turns: [turn(0, 0, 'a b c d'), turn(0, 10, 'Other *words*')] });
  expect(await timed(id)).toEqual(['In@0 Kubernetes@1 *now*@3', 'Other@10 *words*@11']);
});

test.each([
  ['شكرا', 'شُكْرًا لك', 'شُكْرًا'],
  ['שלום', 'שָׁלוֹם לך', 'שָׁלוֹם'],
])('find takes %s for the same word with its vowel marks', (typed, text, found) => {
  expect(text.match(literalPattern([typed], { matchesCase: false, isWholeWords: true }))).toEqual([found]);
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
  const stranger = await owner.addUser('owner');
  const { id } = (await other.post('/glossary', { term: 'Budgie', misheard: ['budget'] })).body;
  await other.post('/glossary', { term: 'BUDGIE', misheard: ['Budget', 'bodge'] });
  expect((await stranger.get('/glossary')).body.items).toEqual([]);
  expect((await stranger.put(`/glossary/${id}`, { term: 'Mine' })).status).toBe(404);
  expect((await stranger.delete(`/glossary/${id}`)).status).toBe(404);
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
  for (const passage of (await read(id)).slice(1)) {
    const words = writeWords({ ...passage, words: turn(0, passage.start, `*${passage.text}`)[5] });
    server.sql('update segments set words = ? where recording_id = ? and text = ?', words, id, passage.text);
  }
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
