// The job runs in this process, so that a real server can be asked for things at exact moments of it.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { createLogger } from '../../../src/logging/logger.ts';
import { correctTranscript } from '../../../src/server/corrections/correct.ts';
import { CHOICE_FILE, installedPath, MANIFEST_FILE, modelsPath } from '../../../src/server/models/folder.ts';
import { claimJob, enqueueJob } from '../../../src/server/platform/jobs.ts';
import { parseSettings } from '../../../src/server/platform/settings.ts';
import { write } from '../../../src/server/platform/transactions.ts';
import { regroupRecording } from '../../../src/server/processing/regroup.ts';
import { findRecording } from '../../../src/server/recordings/queries.ts';
import { relearnVoices } from '../../../src/server/relearning/relearn-voices.ts';
import { openServices } from '../../../src/server/services.ts';
import { createSpeechEngine } from '../../../src/speech/engine.ts';
import { Regrouper } from '../../../src/speech/regroup.ts';
import { sharedServer } from '../../support/lifetimes.ts';
import {
  embeddingSizes,
  namedDialogue,
  RETIRED_MODEL,
  retireVoices,
  storedVoices,
  voiceModelOf,
  voiceprintsOf,
} from '../../support/voices.ts';

const MEETINGS = 11;

const shared = sharedServer();
const speech = createSpeechEngine({ workers: 1 });
const meetings = [];
let server;
let owner;
let services;
let sizes;

beforeAll(async () => {
  ({ server, owner } = shared);
  while (meetings.length < MEETINGS) meetings.push(await namedDialogue(owner));
  sizes = embeddingSizes(server, meetings[0]);
  server.args = ['serve', '--no-worker'];
  await server.restart();
  const settings = parseSettings({ ...server.settings, SUBROSA_PORT: undefined });
  services = await openServices(settings, createLogger('silent'), 'worker');
}, 300_000);

afterAll(() => Promise.all([speech.close(), services.db.destroy()]));

/** A meeting of the retired model, with two people who are in no other. */
async function outdatedMeeting() {
  const id = meetings.pop();
  for (const n of [0, 1]) await owner.patch(`/recordings/${id}/speakers/${n}`, { name: `${n} ${id}` });
  retireVoices(server, id);
  return id;
}

async function personIn(id, speakerId) {
  return `/people/${(await owner.recording(id)).speakers[speakerId].person_id}`;
}

const forget = async (id, speakerId) => owner.delete(`${await personIn(id, speakerId)}/voice`);
const passages = async (id) => (await owner.transcript(id)).segments.map(({ speaker: _, ...passage }) => passage);
const voicedSpeakers = (id) => [
  ...new Set(storedVoices(server, id).flatMap(({ speaker_id, utterances }) => utterances.map(() => speaker_id))),
];

/** `afterHearing` gets the engine's result before the job does. */
async function relearn(id, { afterHearing = () => {}, db = services.db } = {}) {
  await write(services.db, [], (tx) => enqueueJob(tx, 'relearn-voices', id));
  async function transcribeMedia(source, options) {
    const result = await speech.transcribeMedia(source, options);
    await afterHearing(result);
    return result;
  }
  const job = await claimJob(services.db, 'relearn-voices');
  await relearnVoices({ ...services, db }, { transcribeMedia }, job, new AbortController().signal);
  return server.sql('delete from jobs where id = ? returning id', job.id).length === 0 ? 'ended' : 'to run again';
}

/** The database, with something that happens once, just after stored voices have been read for the `nth` time. */
function interrupted(nth, interruption) {
  let readings = 0;
  return services.db.withPlugin({
    transformQuery: ({ node }) => node,
    async transformResult({ result }) {
      if (result.rows[0]?.data && ++readings === nth) await interruption();
      return result;
    },
  });
}

test('a voice that was forgotten before is not even measured', async () => {
  const id = await outdatedMeeting();
  await forget(id, 0);
  const theirs = (await passages(id)).filter(({ speaker_id }) => speaker_id === 0);
  let phrases;
  await relearn(id, {
    afterHearing: ({ utterances }) => (phrases = utterances.flatMap((utterance) => utterance.phrases)),
  });
  expect(phrases.filter(({ start, end }) => theirs.some((one) => start < one.end && end > one.start))).toEqual([]);
  expect(voicedSpeakers(id)).toEqual([1]);
  expect(embeddingSizes(server, id)).toEqual(sizes);
});

test.for([
  ['while the audio is read', (forgetting) => ({ afterHearing: forgetting })],
  ['just before the outcome is stored', (forgetting) => ({ db: interrupted(2, forgetting) })],
])('a voice that is forgotten %s does not come back', async ([, when]) => {
  const id = await outdatedMeeting();
  await relearn(
    id,
    when(() => forget(id, 0)),
  );
  expect(voicedSpeakers(id)).toEqual([1]);
  expect(voiceprintsOf(server, id)).toEqual([null, expect.any(String)]);
  expect(embeddingSizes(server, id)).toEqual(sizes);
});

test('corrections and names that are made meanwhile hold', async () => {
  const id = await outdatedMeeting();
  await owner.patch(`/recordings/${id}/speakers/1`, { name: null });
  const [first] = await passages(id);
  const edits = [{ before: [first], after: [{ ...first, text: 'Corrected.', speaker_id: 1 }] }];
  await relearn(id, {
    afterHearing: () => owner.post(`/recordings/${id}/corrections`, { edits }),
    db: interrupted(2, () => owner.patch(`/recordings/${id}/speakers/1`, { name: 'Late' })),
  });
  expect((await owner.transcript(id)).segments[0]).toMatchObject({ speaker: 'Late', text: 'Corrected.' });
  expect((await owner.get(await personIn(id, 1))).body.voice).toBe('known');
  expect(embeddingSizes(server, id)).toEqual(sizes);
});

test("a correction that was worked out earlier does not put the old model's voices back", async () => {
  const id = await outdatedMeeting();
  const [first] = await passages(id);
  const edits = [{ before: [first], after: [{ ...first, start: first.start + 0.1 }] }];
  const db = interrupted(1, () => relearn(id));
  await correctTranscript(db, await findRecording(services.db, id), { edits }, owner.user.id);
  expect(embeddingSizes(server, id)).toEqual(sizes);
});

test('nor does a regrouping, which is refused', async () => {
  const id = await outdatedMeeting();
  const regrouper = new Regrouper();
  onTestFinished(() => regrouper.close());
  const db = interrupted(1, () => relearn(id));
  const regrouping = regroupRecording({ ...services, db }, regrouper, await findRecording(services.db, id), 1);
  await expect(regrouping).rejects.toThrow('changed meanwhile');
  expect(embeddingSizes(server, id)).toEqual(sizes);
});

test('speech that the new model does not hear loses no words when it is regrouped', async () => {
  const id = await outdatedMeeting();
  const words = async () => (await passages(id)).map(({ text }) => text).join(' ');
  const before = await words();
  await owner.post(`/recordings/${id}/regroup`, { speakers: 1 });
  await owner.patch(`/recordings/${id}/speakers/0`, { name: 'All' });
  const [{ utterances: stored }] = storedVoices(server, id);
  expect(stored.length).toBeGreaterThan(2);
  await relearn(id, {
    afterHearing(result) {
      result.utterances = result.utterances.filter(
        ({ start, end }) => start >= stored[1].start && end <= stored[2].start,
      );
    },
  });
  expect(storedVoices(server, id).flatMap(({ utterances }) => utterances)).toHaveLength(1);
  for (const speakers of [2, 1, null]) {
    expect((await owner.post(`/recordings/${id}/regroup`, { speakers })).status).toBe(200);
    expect(await words()).toBe(before);
  }
});

test('a meeting that is deleted meanwhile stays deleted', async () => {
  const id = await outdatedMeeting();
  const [{ id: segmentId }] = storedVoices(server, id);
  expect(await relearn(id, { afterHearing: () => owner.delete(`/recordings/${id}`) })).toBe('ended');
  expect(server.sql('select data from segment_voices where segment_id = ?', segmentId)).toEqual([]);
});

test('nothing is stored if the model changes again meanwhile', async () => {
  const id = await outdatedMeeting();
  onTestFinished(() => rmSync(modelsPath(server.dataDir), { recursive: true }));
  function chooseAnother() {
    mkdirSync(installedPath(server.dataDir, 'third'), { recursive: true });
    writeFileSync(installedPath(server.dataDir, 'third', MANIFEST_FILE), JSON.stringify({ voice_id: 'third' }));
    writeFileSync(modelsPath(server.dataDir, CHOICE_FILE), JSON.stringify({ voice: 'third' }));
  }
  expect(await relearn(id, { afterHearing: chooseAnother })).toBe('ended');
  expect(voiceModelOf(server, id)).toBe(RETIRED_MODEL);
});

test('a model that hears nobody is tried three times, and the old voiceprints stay', async () => {
  const id = await outdatedMeeting();
  const prints = voiceprintsOf(server, id);
  const outcomes = [];
  for (let attempt = 0; attempt < 3; attempt++) {
    const outcome = await relearn(id, { afterHearing: ({ utterances }) => utterances.splice(0) });
    outcomes.push([outcome, (await owner.get(await personIn(id, 0))).body.relearning]);
  }
  expect(outcomes).toEqual([
    ['to run again', 'under_way'],
    ['to run again', 'under_way'],
    ['ended', 'failed'],
  ]);
  expect(voiceprintsOf(server, id)).toEqual(prints);
});

test('nothing is stored over a meeting that is about to be transcribed again', async () => {
  const id = await outdatedMeeting();
  onTestFinished(() => owner.delete(`/recordings/${id}`));
  expect(await relearn(id, { afterHearing: () => owner.post(`/recordings/${id}/reprocess`) })).toBe('ended');
  expect(voiceModelOf(server, id)).toBe(RETIRED_MODEL);
});
