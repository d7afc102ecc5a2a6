// The jobs run in this process, with a made speech engine, so that a test decides what happens in the middle of a run.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { createLogger } from '../../../src/logging/logger.ts';
import { OTHER_LANGUAGE_WARNING } from '../../../src/protocol/model-names.ts';
import { insertUser } from '../../../src/server/accounts/users.ts';
import { correctTranscript } from '../../../src/server/corrections/correct.ts';
import { addTerm } from '../../../src/server/glossary/glossary.ts';
import { setBinned } from '../../../src/server/library/bin.ts';
import { createRecording } from '../../../src/server/library/create.ts';
import { deleteRecording } from '../../../src/server/library/erase.ts';
import { deleteOldAudio } from '../../../src/server/library/old-audio.ts';
import { transcribeLive } from '../../../src/server/live/transcribe-live.ts';
import { finishUpload } from '../../../src/server/pieces/finish.ts';
import { storePiece } from '../../../src/server/pieces/store-piece.ts';
import { DatabaseUnavailable } from '../../../src/server/platform/database.ts';
import { claimJob, requeueStranded } from '../../../src/server/platform/jobs.ts';
import { parseSettings } from '../../../src/server/platform/settings.ts';
import { write } from '../../../src/server/platform/transactions.ts';
import { improveTranscript } from '../../../src/server/processing/improve.ts';
import { reprocessRecording } from '../../../src/server/processing/queue.ts';
import { dismissRedoOffer, findRedoOffer, redoWeaker } from '../../../src/server/processing/redo.ts';
import { presentRecordings } from '../../../src/server/recordings/present.ts';
import { findRecording } from '../../../src/server/recordings/queries.ts';
import { openServices } from '../../../src/server/services.ts';
import { SpeechError } from '../../../src/speech/errors.ts';
import { toTranscript } from '../../../src/speech/stream/transcript.ts';
import { carryEdit } from '../../../src/web/meeting/carry-edit.ts';
import { TestServer } from '../../support/server.ts';
import { SECOND, silence } from '../../support/spoken.ts';

const signal = new AbortController().signal;
const QUICK = [
  [0, 'won too'],
  [4, 'tree for'],
  [8, 'fife sicks'],
];
/** A word lasts a second, and `_` is a pause. This one utterance runs across all three passages. */
const BETTER = [[0, 'one two _ _ three four _ _ five six']];
let installation;
let services;
let owner;
/** The options of each call of the engine. */
let calls;

beforeAll(async () => {
  installation = await TestServer.create({ SUBROSA_PORT: undefined });
  services = await openServices(parseSettings(installation.settings), createLogger('silent'), 'worker');
});
afterAll(async () => {
  await services.db.destroy();
  await installation.stop();
});
beforeEach(async () => {
  calls = [];
  await change((tx) => tx.deleteFrom('jobs').execute());
  owner = await change((tx) => insertUser(tx, { username: crypto.randomUUID(), password_hash: '', role: 'user' }));
  useModels(['whisper-small']);
});

const change = (work) => write(services.db, [], work);
const setUser = (columns) => change((tx) => tx.updateTable('users').set(columns).where('id', '=', owner.id).execute());
const rowOf = ({ id }) => findRecording(services.db, id);
const shown = async (meeting) => (await presentRecordings(services.db, [await rowOf(meeting)], owner.id))[0];
const rowsOf = (table, { id }) => services.db.selectFrom(table).selectAll().where('recording_id', '=', id);
const passagesOf = (meeting) => rowsOf('segments', meeting).orderBy('start').execute();
const said = async (meeting) => (await passagesOf(meeting)).map(({ text }) => text).join(' ');
const used = () => calls.map(({ models }) => models.recogniser.name);

async function jobsOf({ id }) {
  const jobs = await services.db.selectFrom('jobs').select('kind').where('subject', '=', id).execute();
  return jobs.map(({ kind }) => kind).filter((kind) => kind !== 'write-notes');
}

/** The first is in use. The made engine opens no model's files. */
function useModels(ids, choice = {}) {
  const folder = join(installation.dataDir, 'models');
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  for (const id of ids) {
    mkdirSync(join(folder, 'installed', id), { recursive: true });
    const manifest = { id, name: id, family: 'whisper', sha256: id, language: null, voice_id: id };
    writeFileSync(join(folder, 'installed', id, 'model.json'), JSON.stringify(manifest));
  }
  writeFileSync(join(folder, 'active.json'), JSON.stringify({ recogniser: ids[0] ?? null, ...choice }));
}

function toUtterance([start, line]) {
  const slots = line.split(' ').map((text, at) => ({ start: start + at, end: start + at + 1, text }));
  const words = slots.filter(({ text }) => text !== '_');
  const end = start + slots.length;
  const phrases = [{ start, end, seconds: end - start, embedding: new Float32Array(16).fill(0.25) }];
  return { speakerId: 0, track: 'mic', start, end, words, text: words.map(({ text }) => text).join(' '), phrases };
}

/** Runs the next job of a kind. `during` may throw, and what it gives is added to the result. */
async function run(kind, during = () => {}) {
  async function transcribeTracks(open, options) {
    calls.push(options);
    for await (const _ of open(0));
    const extra = await during(options);
    const lines = options.models.recogniser.name === 'moonshine-tiny' ? QUICK : BETTER;
    const heard = { utterances: lines.map(toUtterance), overlaps: [], isCountDoubtful: false };
    return { ...heard, isOtherLanguage: false, userSpeakerId: null, transcript: toTranscript(heard, 10), ...extra };
  }
  const job = await claimJob(services.db, kind);
  if (kind === 'transcribe-live') await transcribeLive(services, { transcribeTracks }, job, signal);
  else await improveTranscript(services, { transcribeTracks }, job, kind, signal);
}

async function liveMeeting({ finish = { lengths: { mic: 10 * SECOND } }, during, ...details } = {}) {
  const meeting = await createRecording(services, owner.id, details);
  await storePiece(services, meeting, { track: 'mic', offset: 0, bytes: silence(10) });
  await finishUpload(services, meeting, finish);
  await run('transcribe-live', during);
  return rowOf(meeting);
}

/** With no text, the passage is removed. Gives the undo. */
async function retype(meeting, index, text) {
  const { speaker_id, start, end, text: earlier } = (await passagesOf(meeting))[index];
  const place = { speaker_id, start, end };
  const edits = [{ before: [{ ...place, text: earlier }], after: text ? [{ ...place, text }] : [] }];
  return (await correctTranscript(services.db, meeting, { edits }, owner.id)).undo;
}

test('a meeting is ready at Stop, and its better transcript keeps what is named and corrected meanwhile', async () => {
  await change((tx) => addTerm(tx, owner.id, { term: 'Kysely', misheard: [] }));
  const meeting = await liveMeeting();
  expect(await shown(meeting)).toMatchObject({ status: 'ready', model: 'moonshine-tiny', is_improving: true });
  expect(await jobsOf(meeting)).toEqual(['improve-transcript']);

  await run('improve-transcript', async ({ onCheckpoint }) => {
    await expect.poll(async () => (await shown(meeting)).progress.fraction).toBe(0);
    await onCheckpoint(Buffer.from('first'));
    expect(await rowsOf('checkpoints', meeting).execute()).toHaveLength(1);
    await change(async (tx) => {
      await tx.insertInto('people').values({ id: meeting.id, owner_id: owner.id, name: 'Ross' }).execute();
      const named = { name: 'Ross', person_id: meeting.id };
      await tx.updateTable('speakers').set(named).where('recording_id', '=', meeting.id).execute();
    });
    await retype(meeting, 1, '3, 4');
    await onCheckpoint(Buffer.from('second'));
    expect(await rowsOf('checkpoints', meeting).execute()).toEqual([]);
  });
  expect(await said(meeting)).toBe('one two 3, 4 five six');
  expect(await shown(meeting)).toMatchObject({
    model: 'whisper-small',
    is_improving: false,
    progress: null,
    speakers: [{ name: 'Ross' }],
  });
  expect(await jobsOf(meeting)).toEqual(['compact-live']);
  await liveMeeting();
  expect(calls.map(({ hints }) => hints)).toEqual([['Kysely'], ['Kysely'], ['Kysely', 'Ross']]);
});

test('a removed passage stays away, an undone correction is read after all, and a new count is used', async () => {
  const meeting = await liveMeeting();
  await retype(meeting, 2, '');
  const undo = await retype(meeting, 0, '1, 2');
  await run('improve-transcript', async ({ onCheckpoint }) => {
    if (calls.length === 2) await correctTranscript(services.db, meeting, undo, owner.id);
    if (calls.length !== 3) return;
    await onCheckpoint(Buffer.from('work'));
    await change((tx) =>
      tx.updateTable('recordings').set({ stated_speakers: 1 }).where('id', '=', meeting.id).execute(),
    );
  });
  expect(calls.slice(1)).toMatchObject([
    { leaveOut: [{ start: 0, end: 2 }] },
    { leaveOut: [], checkpoints: [], speakers: undefined },
    { checkpoints: [Buffer.from('work')], speakers: 1 },
  ]);
  expect(await said(meeting)).toBe('one two three four');
});

test('a run that is cut off is carried on from its checkpoints', async () => {
  const meeting = await liveMeeting();
  const cutOff = run('improve-transcript', async ({ onCheckpoint }) => {
    await onCheckpoint(Buffer.from('work'));
    throw new DatabaseUnavailable(new Error('Away'));
  });
  await expect(cutOff).rejects.toThrow(DatabaseUnavailable);
  await change((tx) => tx.updateTable('jobs').set({ leased_until: 0 }).execute());
  await requeueStranded(services.db);
  await run('improve-transcript');
  expect(calls.at(-1).checkpoints).toEqual([Buffer.from('work')]);
  expect(await said(meeting)).toBe('one two three four five six');
});

test('a failure leaves the transcript, says why, and is followed by compaction', async () => {
  const meeting = await liveMeeting();
  await run('improve-transcript', () => Promise.reject(new SpeechError('endpoint_failed', 'It is away.')));
  expect(await shown(meeting)).toMatchObject({ status: 'ready', is_improving: false, error: 'It is away.' });
  expect(await said(meeting)).toBe('won too tree for fife sicks');
  expect(await jobsOf(meeting)).toEqual(['compact-live']);
});

test('late audio ends the run, and another follows', async () => {
  const meeting = await liveMeeting({ finish: { lengths: {}, allow_gaps: true } });
  await run('improve-transcript', async ({ onCheckpoint }) => {
    await onCheckpoint(Buffer.from('work'));
    await storePiece(services, meeting, { track: 'mic', offset: 10 * SECOND, bytes: silence(1) });
  });
  expect(await shown(meeting)).toMatchObject({ status: 'recording', model: 'moonshine-tiny' });
  await finishUpload(services, meeting, { lengths: { mic: 11 * SECOND } });
  await run('transcribe-live');
  expect(calls.at(-1).checkpoints).toEqual([]);
  await run('improve-transcript');
  expect(await shown(meeting)).toMatchObject({ status: 'ready', model: 'whisper-small', duration: 11 });
});

test('it waits in the bin, and ends when the audio or the meeting is deleted', async () => {
  const actor = { userId: owner.id, address: null };
  const [binned, erased] = [await liveMeeting(), await liveMeeting()];
  await setBinned(services, binned, true, actor);
  expect(await jobsOf(binned)).toEqual(['compact-live']);
  await setBinned(services, binned, false, actor);
  expect(await jobsOf(binned)).toContain('improve-transcript');
  await deleteRecording(services, binned);

  await run('improve-transcript', async () => {
    await setUser({ audio_days: 1 });
    await change((tx) => tx.updateTable('recordings').set({ created_at: 1 }).where('id', '=', erased.id).execute());
    await deleteOldAudio(services);
  });
  expect(await shown(erased)).toMatchObject({ is_improving: false, error: null, model: 'moonshine-tiny' });
  const names = (await services.db.selectFrom('stored_settings').select('name').execute()).map(({ name }) => name);
  expect(names.filter((name) => name.includes(binned.id) || name.includes(erased.id))).toEqual([]);
});

test('asked to transcribe again, the active model does it, in the language of meeting, user or server', async () => {
  useModels(['whisper-small'], { language: 'en' });
  const meeting = await liveMeeting();
  await setUser({ spoken_language: 'de' });
  for (const language of ['fr', undefined, 'auto', null]) {
    await change((tx) => tx.updateTable('recordings').set({ is_sealed: 0 }).where('id', '=', meeting.id).execute());
    await reprocessRecording(services, meeting, { language });
    expect(await shown(meeting)).toMatchObject({ status: 'processing', is_improving: false });
    await run('transcribe-live');
    expect(await shown(meeting)).toMatchObject({ status: 'ready', model: 'whisper-small', is_improving: false });
  }
  expect(calls.map(({ models }) => models.language)).toEqual(['en', 'fr', 'fr', null, 'de']);
  expect(await jobsOf(meeting)).toEqual([]);
});

test('a meeting that is not in English is followed by the quickest Whisper that works', async () => {
  async function followersOf(details) {
    calls = [];
    const { is_improving } = await shown(await liveMeeting(details));
    return [...used(), is_improving];
  }
  const hearsGerman = ({ onOtherLanguage, models }) => models.recogniser.language === 'en' && onOtherLanguage();
  expect(await followersOf({ language: 'de' })).toEqual(['whisper-small', false]);
  expect(await followersOf({ during: hearsGerman })).toEqual(['moonshine-tiny', 'whisper-small', false]);
  useModels(['whisper-small', 'whisper-base'], { usual_languages: ['de', 'fr'] });
  expect(await followersOf()).toEqual(['whisper-base', true]);
  expect(await followersOf({ language: 'en' })).toEqual(['moonshine-tiny', true]);
  const baseIsBroken = () => calls.length === 1 && Promise.reject(new SpeechError('model_failed', 'Damaged.'));
  expect(await followersOf({ during: baseIsBroken })).toEqual(['whisper-base', 'whisper-small', false]);
});

test('other speech gets a warning beside the others, which goes when a step up redoes the meeting', async () => {
  useModels([]);
  const finish = { lengths: { mic: 11 * SECOND }, allow_gaps: true };
  const meeting = await liveMeeting({ finish, during: () => ({ isOtherLanguage: true }) });
  expect((await shown(meeting)).warning).toContain(`missing. ${OTHER_LANGUAGE_WARNING} Transcribe it again`);
  expect(await findRedoOffer(services, owner.id)).toEqual({ count: 0, is_dismissed: false });

  useModels(['whisper-base']);
  await dismissRedoOffer(services, owner.id);
  expect(await findRedoOffer(services, owner.id)).toEqual({ count: 1, is_dismissed: true });
  useModels(['whisper-small']);
  expect(await findRedoOffer(services, owner.id)).toEqual({ count: 1, is_dismissed: false });
  expect([await redoWeaker(services, owner.id), await redoWeaker(services, owner.id)]).toEqual([1, 0]);
  await run('redo-transcript');
  expect(await shown(meeting)).toMatchObject({
    is_other_language: false,
    warning: expect.stringMatching(/missing\.$/),
  });
  useModels(['whisper-base']);
  expect((await findRedoOffer(services, owner.id)).count).toBe(0);
});

test('typing that began in the earlier transcript replaces the same stretch of the better one', () => {
  const better = { ...toUtterance(BETTER[0]), speaker_id: 1 };
  const aside = { speaker_id: 2, start: 5, end: 6, text: 'Yes.' };
  const base = { speaker_id: 0, start: 4, end: 6, text: 'tree for' };
  expect(carryEdit({ before: [base], after: [{ ...base, text: '3, 4' }] }, 0, [better, aside])).toEqual({
    before: [better],
    after: [
      { speaker_id: 1, start: 0, end: 4, text: 'one two' },
      { speaker_id: 1, start: 4, end: 6, text: '3, 4' },
      { speaker_id: 1, start: 6, end: 10, text: 'five six' },
    ],
  });
});
