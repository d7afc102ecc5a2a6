import { expect } from 'vitest';
import { fixture } from './client.ts';
import { dialoguePcm, silence } from './spoken.ts';

export const RETIRED_MODEL = 'retired';
const RETIRED_EMBEDDING = Buffer.from([127, 0, 0, 0]).toString('base64');
const RETIRED_PRINT = JSON.stringify([9, Buffer.from(Float32Array.of(1, 0, 0, 0).buffer).toString('base64')]);

/** The dialogue as a meeting, with its first speakers named. */
export async function namedDialogue(client, ...names) {
  const { id } = await client.processed(await client.upload(fixture('dialogue.opus'), { speakers: 2 }));
  for (const [n, name] of names.entries()) await client.patch(`/recordings/${id}/speakers/${n}`, { name });
  return id;
}

/** The dialogue as a call, whose first sentence is on the microphone. Unless it is sealed, it stays as samples. */
export async function dialogueCall(client, { isSealed }) {
  const [pcm, pause] = [await dialoguePcm(), silence(3.4)];
  const tracks = { mic: pcm.subarray(0, pause.length), system: Buffer.concat([pause, pcm.subarray(pause.length)]) };
  const id = await client.createRecording({ speakers: 3 });
  for (const [track, bytes] of Object.entries(tracks)) await client.putPiece(id, 0, bytes, track);
  const lengths = isSealed ? { mic: tracks.mic.length, system: tracks.system.length } : {};
  await client.post(`/recordings/${id}/finish`, { lengths, allow_gaps: !isSealed });
  await client.processed(id);
  if (isSealed) await expect.poll(async () => (await client.recording(id)).audio_type).toBe('audio/ogg');
  return id;
}

/** Each segment's speaker and stored utterances, in order. */
export function storedVoices(server, id) {
  return server
    .sql(
      `select id, speaker_id, data from segments left join segment_voices on segment_id = id
       where recording_id = ? order by start`,
      id,
    )
    .map(({ data, ...segment }) => ({ ...segment, utterances: JSON.parse(data ?? '[]') }));
}

/** The sizes of the embeddings that a meeting has stored. A meeting must never have two. */
export function embeddingSizes(server, id) {
  const phrases = storedVoices(server, id).flatMap(({ utterances }) =>
    utterances.flatMap((utterance) => utterance.phrases),
  );
  return [...new Set(phrases.map(([, bytes]) => Buffer.from(bytes, 'base64').length))];
}

export function voiceModelOf(server, id) {
  return server.sql('select voice_model from recordings where id = ?', id)[0].voice_model;
}

export function voiceprintsOf(server, id) {
  const speakers = server.sql('select voiceprint from speakers where recording_id = ? order by id', id);
  return speakers.map(({ voiceprint }) => voiceprint);
}

/** Makes it a meeting of a model that is gone, which had four values and heard everybody alike. */
export function retireVoices(server, id) {
  for (const { id: segmentId, utterances } of storedVoices(server, id)) {
    for (const phrase of utterances.flatMap(({ phrases }) => phrases)) phrase[1] = RETIRED_EMBEDDING;
    server.sql('update segment_voices set data = ? where segment_id = ?', JSON.stringify(utterances), segmentId);
  }
  server.sql('update speakers set voiceprint = ? where recording_id = ? and voiceprint is not null', RETIRED_PRINT, id);
  server.sql('update recordings set voice_model = ? where id = ?', RETIRED_MODEL, id);
}
