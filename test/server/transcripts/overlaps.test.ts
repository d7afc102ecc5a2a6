import { join } from 'node:path';
import { expect, test } from 'vitest';
import { reassign, retype, split } from '../../../src/web/meeting/editing/edits.ts';
import { sharedServer, stoppedServer } from '../../support/lifetimes.ts';
import { madeMeeting, storeMade } from '../../support/made-transcription.ts';
import { OWNER } from '../../support/server.ts';

const PASSPHRASE = { SUBROSA_BACKUP_PASSPHRASE: 'seven herons in the fog' };
const shared = sharedServer(PASSPHRASE);

// The second speaker talks over the first, and the first over the third.
const TALK = {
  turns: [
    [0, 0, 10],
    [1, 10, 20],
    [2, 20, 30],
    [1, 30, 40],
  ],
  overlaps: [
    [4, 6, 15],
    [22, 25, 5],
  ],
};
const AS_HEARD = {
  overlaps: [
    [1, 4, 6],
    [0, 22, 25],
  ],
  talk: [13, 22, 10],
};

async function stateOf(id, client = shared.owner) {
  const { overlaps = [] } = await client.transcript(id);
  const { speakers } = await client.recording(id);
  return {
    overlaps: overlaps.map(({ speaker_id, start, end }) => [speaker_id, start, end]),
    talk: speakers.map(({ talk_seconds }) => talk_seconds),
  };
}

async function send(id, correction) {
  const response = await shared.owner.post(`/recordings/${id}/corrections`, correction);
  expect(response.status, response.text).toBe(200);
  return response.body.undo;
}

const correct = async (id, editsOf) => send(id, { edits: editsOf((await shared.owner.transcript(id)).segments) });
const exported = (client, id, format) => client.get(`/recordings/${id}/export?format=${format}`);

test('overlaps are in the transcript, its exports and talk time, under the names of their speakers', async () => {
  const { owner } = shared;
  const id = await madeMeeting(owner, TALK, { title: 'Plans' });
  await owner.patch(`/recordings/${id}/speakers/1`, { name: 'Ada' });
  const transcript = await owner.transcript(id);
  expect(transcript.overlaps).toEqual([
    { speaker: 'Ada', speaker_id: 1, start: 4, end: 6 },
    { speaker: 'Speaker 1', speaker_id: 0, start: 22, end: 25 },
  ]);
  expect((await exported(owner, id, 'json')).body).toEqual(transcript);
  expect((await exported(owner, id, 'rttm')).text.split('\n').slice(0, 2)).toEqual([
    'SPEAKER Plans 1 0.000 10.000 <NA> <NA> Speaker_1 <NA> <NA>',
    'SPEAKER Plans 1 4.000 2.000 <NA> <NA> Ada <NA> <NA>',
  ]);
  expect(await stateOf(id)).toEqual(AS_HEARD);
  await owner.delete(`/recordings/${id}`);
});

test('a transcript without overlaps has no such field', async () => {
  const id = await madeMeeting(shared.owner, { turns: TALK.turns });
  expect(Object.keys(await shared.owner.transcript(id))).toEqual(['duration', 'language', 'warning', 'segments']);
});

test('A3 an overlap shows a suggested name to the owner alone', async () => {
  const { owner, server } = shared;
  const id = await madeMeeting(owner, TALK);
  server.sql("update speakers set suggested_name = 'Grace' where recording_id = ? and id = 1", id);
  const editor = await owner.addUser();
  await owner.post(`/recordings/${id}/shares`, { username: editor.user.username, role: 'editor' });
  expect((await owner.transcript(id)).overlaps[0].speaker).toBe('Grace');
  expect((await editor.transcript(id)).overlaps[0].speaker).toBe('Speaker 2');
  for (const format of ['json', 'rttm']) {
    expect((await exported(owner, id, format)).text).toContain('Grace');
    expect((await exported(editor, id, format)).text).not.toContain('Grace');
  }
});

test.for([
  ['a merge', (all) => [reassign(all[2], 0)], { overlaps: [[1, 4, 6]], talk: [20, 22] }],
  [
    'another speaker',
    (all) => [reassign(all[1], 2)],
    {
      overlaps: [
        [2, 4, 6],
        [0, 22, 25],
      ],
      talk: [13, 10, 22],
    },
  ],
  [
    'a split under an overlap',
    ([first]) => [split(first, 'ab', 1, 1)],
    {
      overlaps: [
        [1, 4, 5],
        [1, 22, 25],
      ],
      talk: [5, 29, 10],
    },
  ],
  ['a removal', (all) => [retype(all[2], '')], { overlaps: [[1, 4, 6]], talk: [10, 22] }],
  ['new words', ([first]) => [retype(first, 'Hello.')], AS_HEARD],
])('overlaps and talk time follow %s, and its undoing', async ([, editsOf, expected]) => {
  const id = await madeMeeting(shared.owner, TALK);
  const undo = await correct(id, editsOf);
  expect(await stateOf(id)).toEqual(expected);
  await send(id, undo);
  expect(await stateOf(id)).toEqual(AS_HEARD);
});

test('regrouping leaves the overlaps, so that they come back with their speakers', async () => {
  const id = await madeMeeting(shared.owner, TALK);
  await shared.owner.post(`/recordings/${id}/regroup`, { speakers: 1 });
  expect(await stateOf(id)).toEqual({ overlaps: [], talk: [40] });
  await shared.owner.post(`/recordings/${id}/regroup`, { speakers: 3 });
  expect(await stateOf(id)).toEqual(AS_HEARD);
});

test('a new transcription replaces the overlaps, except under corrected passages', async () => {
  const id = await madeMeeting(shared.owner, TALK);
  await correct(id, ([first]) => [retype(first, 'Hello.')]);
  await storeMade(shared.server, id, {
    ...TALK,
    overlaps: [
      [1, 2, 25],
      [33, 34, 25],
    ],
  });
  expect(await stateOf(id)).toEqual({
    overlaps: [
      [1, 4, 6],
      [2, 33, 34],
    ],
    talk: [10, 22, 11],
  });
});

test('an overlap belongs to a speaker of its own track', async () => {
  const turns = [
    [0, 0, 10, 'One.', 'system'],
    [1, 10, 20, 'Two.', 'system'],
    [2, 14, 16, 'Three.', 'mic'],
  ];
  const id = await madeMeeting(shared.owner, { turns, overlaps: [[4, 6, 15, 'system']] });
  const expected = { overlaps: [[1, 4, 6]], talk: [10, 12, 2] };
  expect(await stateOf(id)).toEqual(expected);
  await correct(id, ([first]) => [retype(first, 'Hello.')]);
  expect(await stateOf(id)).toEqual(expected);
});

test('an overlap finds its speaker on another page of a long transcript', async () => {
  const turns = Array.from({ length: 600 }, (_, n) => [n < 599 ? n % 2 : 2, 2 * n, 2 * n + 2, 'Yes.']);
  const id = await madeMeeting(shared.owner, { turns, overlaps: [[0.5, 1.5, 1199]] });
  await correct(id, ([first]) => [retype(first, 'No.')]);
  expect(await stateOf(id)).toEqual({ overlaps: [[2, 0.5, 1.5]], talk: [600, 598, 3] });
});

test('overlaps are in a backup, and are erased with their meeting', async () => {
  const { owner, server } = shared;
  const id = await madeMeeting(owner, TALK);
  const restored = await stoppedServer(PASSPHRASE);
  const file = join(server.dataDir, 'overlaps.age');
  expect(await server.command(['backup', file])).toMatchObject({ code: 0 });
  expect(await restored.command(['restore', file])).toMatchObject({ code: 0 });
  await restored.start();
  expect(await stateOf(id, await restored.client().signIn(OWNER))).toEqual(AS_HEARD);

  const stored = () => server.sql('select data from meeting_overlaps where recording_id = ?', id);
  expect(stored()).toHaveLength(1);
  await owner.delete(`/recordings/${id}`);
  expect(stored()).toEqual([]);
});
