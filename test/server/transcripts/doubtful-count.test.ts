import { expect, test } from 'vitest';
import { remarksOn } from '../../../src/cli/remarks.ts';
import { reassign, retype } from '../../../src/web/meeting/editing/edits.ts';
import { sharedServer } from '../../support/lifetimes.ts';
import { madeMeeting, storeMade } from '../../support/made-transcription.ts';

const shared = sharedServer();
const DOUBTFUL = {
  turns: [
    [0, 0, 10],
    [1, 10, 20],
    [2, 20, 30],
  ],
  isCountDoubtful: true,
};

const isAsking = async (id) => (await shared.owner.recording(id)).is_count_doubtful;
const confirm = (id, count) => shared.owner.patch(`/recordings/${id}`, { confirmed_speakers: count });
const regroup = (id, speakers) => shared.owner.post(`/recordings/${id}/regroup`, { speakers });

async function correct(id, editOf) {
  const { segments } = await shared.owner.transcript(id);
  return shared.owner.post(`/recordings/${id}/corrections`, { edits: [editOf(segments[2])] });
}

async function mergeAndUndo(id) {
  const { body } = await correct(id, (last) => reassign(last, 0));
  return shared.owner.post(`/recordings/${id}/corrections`, body.undo);
}

test('the doubt is that of the last transcription, and outlasts edits that say nothing of the count', async () => {
  const id = await madeMeeting(shared.owner, DOUBTFUL);
  await correct(id, (last) => retype(last, 'Goodbye.'));
  expect(await isAsking(id)).toBe(true);
  await storeMade(shared.server, id, { ...DOUBTFUL, isCountDoubtful: false });
  expect(await isAsking(id)).toBe(false);
  await storeMade(shared.server, id, DOUBTFUL);
  expect(await isAsking(id)).toBe(true);
});

test('confirming states the count, and changes nothing else', async () => {
  const { owner } = shared;
  const id = await madeMeeting(owner, DOUBTFUL);
  const [recording, transcript] = [await owner.recording(id), await owner.transcript(id)];
  expect((await confirm(id, 3)).body).toEqual({ ...recording, is_count_doubtful: false, stated_speakers: 3 });
  expect(await owner.transcript(id)).toEqual(transcript);
});

test('only the count that a ready meeting has can be confirmed', async () => {
  const id = await madeMeeting(shared.owner, DOUBTFUL);
  expect(await confirm(id, 2)).toMatchObject({ status: 409, body: { code: 'edit_conflict' } });
  expect(await isAsking(id)).toBe(true);
  expect((await confirm(await shared.owner.createRecording(), 1)).body.code).toBe('not_ready');
});

test.for([
  ['confirming', (id) => confirm(id, 3)],
  ['regrouping', (id) => regroup(id, 1)],
  ['having them counted', (id) => regroup(id, null)],
  ['a merge, even one that is undone', mergeAndUndo],
])('after %s, the meeting never asks again', async ([, answer]) => {
  const id = await madeMeeting(shared.owner, DOUBTFUL);
  expect((await answer(id)).status).toBe(200);
  expect(await isAsking(id)).toBe(false);
  await storeMade(shared.server, id, DOUBTFUL);
  expect(await isAsking(id)).toBe(false);
});

test('a meeting that came with its count does not ask', async () => {
  expect(await isAsking(await madeMeeting(shared.owner, DOUBTFUL, { speakers: 3 }))).toBe(false);
});

test('the command suggests --speakers in one line, and only when in doubt', () => {
  const transcript = { segments: [0, 1, 0].map((speaker_id) => ({ speaker_id })) };
  const remarks = (isCountDoubtful) => remarksOn({ transcript, warning: null, isCountDoubtful });
  expect(remarks(true)).toEqual([expect.stringMatching(/^.*\(2\).*--speakers N\.$/)]);
  expect(remarks(false)).toEqual([]);
});
