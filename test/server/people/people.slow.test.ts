import { beforeAll, expect, test } from 'vitest';
import { fixture } from '../../support/client.ts';
import { sharedServer } from '../../support/lifetimes.ts';
import { dialoguePcm, silence } from '../../support/spoken.ts';
import { STORY, step } from '../../support/step.ts';

// The dialogue's two voices say other things in the sample meeting, beside a third.
const shared = sharedServer();
let owner;
let dialogue;
let sample;

const names = async (id) => (await owner.recording(id)).speakers.map(({ name }) => name);
const people = async (client = owner) => (await client.get('/people')).body.items;
const person = async (name) => (await people()).find((one) => one.name === name);
const rename = (id, speakerId, name) => owner.patch(`/recordings/${id}/speakers/${speakerId}`, { name });
const regroup = (id, speakers) => owner.post(`/recordings/${id}/regroup`, { speakers });
const words = async (id) => (await owner.transcript(id)).segments.map(({ text }) => text).join(' ');
const speakerOf = async (id, word) =>
  (await owner.transcript(id)).segments.find(({ text }) => text.includes(word)).speaker;
const importDialogue = async (client = owner) => client.processed(await client.upload(fixture('dialogue.opus')));

async function reprocess(id, body) {
  expect((await owner.post(`/recordings/${id}/reprocess`, body)).status).toBe(200);
  return owner.processed(id);
}

beforeAll(async () => {
  ({ owner } = shared);
  dialogue = (await importDialogue()).id;
  await rename(dialogue, 0, 'Ross');
  await rename(dialogue, 1, 'Sally');
  sample = (await owner.processed((await owner.post('/recordings/sample')).body.id)).id;
});

test('people are suggested, regrouped, merged and forgotten over several meetings', STORY, async () => {
  await step('a later meeting suggests the known names, and leaves the stranger unnamed', async () => {
    expect(await owner.recording(sample)).toMatchObject({
      model: 'moonshine-tiny',
      language: 'en',
      speakers: [
        { name: 'Sally', is_suggested: true },
        { name: 'Ross', is_suggested: true },
        { name: 'Speaker 3', is_suggested: false, person_id: null },
      ],
    });
    const { meetings, ...sally } = (await owner.get(`/people/${(await person('Sally')).id}`)).body;
    expect(sally).toMatchObject({ meeting_count: 2, voice: 'known' });
    expect(sally.talk_seconds).toBeCloseTo(27, -1);
    expect(meetings).toMatchObject([
      { recording_id: sample, is_suggested: true },
      { recording_id: dialogue, is_suggested: false },
    ]);
  });

  await step('regrouping keeps every word, and a typed name goes where its voice does', async () => {
    await rename(sample, 2, 'Andy');
    const before = await words(sample);
    expect((await regroup(sample, 1)).body.speakers).toMatchObject([{ name: 'Andy', is_suggested: true }]);
    expect(await person('Andy')).toMatchObject({ voice: 'none' });
    expect(await words(sample)).toBe(before);
    expect((await regroup(sample, null)).body.speakers).toHaveLength(3);
    expect(await words(sample)).toBe(before);
    expect(await owner.search('calendar')).toHaveLength(3);

    await rename(sample, 0, 'Sally');
    await rename(sample, 2, 'Andy');
    expect((await regroup(sample, 4)).body.speakers).toHaveLength(4);
    await regroup(sample, 3);
    expect(await names(sample)).toEqual(['Sally', 'Ross', 'Andy']);
    await rename(sample, 1, null);
    await regroup(sample, 3);
    expect(await names(sample)).toEqual(['Sally', 'Speaker 2', 'Andy']);
    expect((await regroup(sample, 21)).status).toBe(400);
  });

  await step('transcribing again keeps names, and a corrected passage, once', async () => {
    const correction = 'Ich finde, die Küche braucht mehr Geld.';
    shared.server.sql(
      "update segments set text = ?, is_corrected = 1 where recording_id = ? and text like '%kitchen%'",
      correction,
      dialogue,
    );
    expect(await reprocess(dialogue)).toMatchObject({ status: 'ready', error: null });
    expect(await words(dialogue)).toMatch(/next year\. Ich finde, die Küche braucht mehr Geld\. That/);
    expect([await speakerOf(dialogue, 'budget'), await speakerOf(dialogue, 'Küche')]).toEqual(['Ross', 'Sally']);
    const before = await words(dialogue);
    await regroup(dialogue, 2);
    expect(await words(dialogue)).toBe(before);
  });

  await step(
    'a call is regrouped, and transcribed again from its Opus tracks, with the user still at the microphone',
    async () => {
      const [pcm, pause] = [await dialoguePcm(), silence(3.4)];
      const tracks = { mic: pcm.subarray(0, pause.length), system: Buffer.concat([pause, pcm.subarray(pause.length)]) };
      const id = await owner.createRecording();
      for (const [track, bytes] of Object.entries(tracks)) await owner.putPiece(id, 0, bytes, track);
      await owner.post(`/recordings/${id}/finish`, {
        lengths: { mic: tracks.mic.length, system: tracks.system.length },
      });
      await expect.poll(async () => (await owner.recording(id)).audio_type).toBe('audio/ogg');
      await regroup(id, 2);
      await rename(id, 1, 'Far end');
      await reprocess(id);
      expect(await names(id)).toEqual(['owner', 'Far end']);
      expect([await speakerOf(id, 'budget'), await speakerOf(id, 'Friday')]).toEqual(['owner', 'Far end']);
      expect(await person('owner')).toMatchObject({ voice: 'none' });
      await owner.delete(`/recordings/${id}`);
      expect((await people()).map(({ name }) => name)).toEqual(['Andy', 'Ross', 'Sally']);
    },
  );

  await step('renaming and merging reach every meeting', async () => {
    await rename(sample, 0, 'S. Miller');
    const [miller, sally] = [await person('S. Miller'), await person('Sally')];
    expect((await owner.patch(`/people/${miller.id}`, { name: 'SALLY' })).status).toBe(409);
    await owner.post(`/people/${miller.id}/merge`, { into: sally.id });
    await owner.patch(`/people/${sally.id}`, { name: 'Sally Miller' });
    expect([await speakerOf(sample, 'morning'), await speakerOf(dialogue, 'Küche')]).toEqual([
      'Sally Miller',
      'Sally Miller',
    ]);
    expect((await owner.get(`/people/${miller.id}`)).status).toBe(404);
  });

  await step('a forgotten voice leaves no measurements, is not learnt again unasked, and keeps its words', async () => {
    const { id } = await person('Ross');
    await owner.delete(`/people/${id}/voice`);
    const kept = shared.server.sql(
      `select voiceprint, data from speakers
     join segments on segments.recording_id = speakers.recording_id and speaker_id = speakers.id
     left join segment_voices on segment_id = segments.id where person_id = ?`,
      id,
    );
    expect(new Set(kept.flatMap(Object.values))).toEqual(new Set([null]));
    const before = await owner.transcript(dialogue);
    await regroup(dialogue, 2);
    expect(await owner.transcript(dialogue)).toEqual(before);
    await reprocess(dialogue);
    expect(await person('Ross')).toMatchObject({ voice: 'none' });
    expect(await names((await importDialogue()).id)).toEqual(['Speaker 1', 'Sally Miller']);
  });

  await step('voiceprints of another model are not used, where there is no audio to learn them anew from', async () => {
    shared.server.sql("update recordings set voice_model = 'titanet-small', is_text_only = 1");
    expect(await person('Sally Miller')).toMatchObject({ voice: 'other_model' });
    expect(await names((await importDialogue()).id)).toEqual(['Speaker 1', 'Speaker 2']);
  });
});

test("A3 one user's people and voices are nothing to another", async () => {
  const other = await owner.addUser('admin');
  const theirs = await importDialogue(other);
  expect(theirs.speakers.map(({ name }) => name)).toEqual(['Speaker 1', 'Speaker 2']);
  await other.patch(`/recordings/${theirs.id}/speakers/0`, { name: 'Ross' });
  const [own] = await people(other);
  const { id } = await person('Ross');
  const answers = [
    await other.get(`/people/${id}`),
    await other.patch(`/people/${id}`, { name: 'Mine' }),
    await other.delete(`/people/${id}/voice`),
    await other.post(`/people/${id}/merge`, { into: own.id }),
    await other.post(`/people/${own.id}/merge`, { into: id }),
  ];
  expect(answers.map(({ status }) => status)).toEqual([404, 404, 404, 404, 404]);
});

test('a call with a party on each channel is still read apart once only its copies are kept', async () => {
  const caller = await owner.addUser();
  const { id } = await caller.processed(await caller.upload(fixture('faults/crosstalk.wav')));
  const said = async () => {
    const { segments } = await caller.transcript(id);
    const speakersOf = (words) => segments.filter(({ text }) => words.test(text)).map(({ speaker }) => speaker);
    return [/garden committee.+new fence/, /order the paint.+invoice/].flatMap(speakersOf).sort();
  };
  expect(await said()).toEqual(['Speaker 1', 'Speaker 2']);
  expect((await caller.get(`/recordings/${id}/tracks/file`)).body.ranges).toEqual([]);

  const [first] = (await caller.transcript(id)).segments.map(({ speaker: _, words: __, ...passage }) => passage);
  const edits = [{ before: [first], after: [{ ...first, text: 'Corrected.' }] }];
  const { undo } = (await caller.post(`/recordings/${id}/corrections`, { edits })).body;
  expect((await caller.post(`/recordings/${id}/corrections`, undo)).status).toBe(200);

  expect((await caller.post(`/recordings/${id}/reprocess`)).status).toBe(200);
  expect(await caller.processed(id)).toMatchObject({ status: 'ready', error: null });
  expect(await said()).toEqual(['Speaker 1', 'Speaker 2']);
  await caller.post(`/recordings/${id}/regroup`, { speakers: 1 });
  expect(await said()).toEqual(['Speaker 1', 'Speaker 1']);
  await caller.post(`/recordings/${id}/regroup`, { speakers: null });
  expect(await said()).toEqual(['Speaker 1', 'Speaker 2']);
});
