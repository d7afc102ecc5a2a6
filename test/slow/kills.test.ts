import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ownServer } from '../support/lifetimes.ts';
import { SECOND, sentencePcm } from '../support/spoken.ts';

const KILLS = Number(process.env.SUBROSA_TEST_KILLS ?? 50);
const PIECE = SECOND / 8;

test(`no acknowledged sample is lost when the server is killed ${KILLS} times in one upload`, {
  timeout: 600_000,
}, async () => {
  const server = await ownServer();
  const owner = await server.setUp();
  const id = await owner.createRecording();
  // Faint noise, unlike from piece to piece, so that a misplaced one shows. Only the microphone has speech.
  const sentence = sentencePcm();
  const sampleAt = (track, n) =>
    (track === 'mic' ? sentence.readInt16LE((2 * n) % sentence.length) : 0) + ((Math.imul(n, n + 7) >>> 9) & 1);
  const pcm = (track, start, length) =>
    Buffer.from(Int16Array.from({ length: length / 2 }, (_, n) => sampleAt(track, start / 2 + n)).buffer);

  const acknowledged = { mic: 0, system: 0 };
  async function send(track, until = Number.POSITIVE_INFINITY) {
    while (acknowledged[track] < until) {
      const response = await owner
        .putPiece(id, acknowledged[track], pcm(track, acknowledged[track], PIECE), track)
        .catch(() => null);
      if (!response) return;
      expect(response.status).toBe(200);
      acknowledged[track] += PIECE;
    }
  }

  for (const delay of fc.sample(fc.noBias(fc.integer({ min: 5, max: 400 })), { seed: 1, numRuns: KILLS })) {
    await Promise.all([send('mic'), send('system'), sleep(delay).then(() => server.kill('SIGKILL'))]);
    await server.start();
  }
  const sent = Math.max(acknowledged.mic, acknowledged.system);
  const sentences = Math.ceil((sent + PIECE) / sentence.length);
  const length = sentences * sentence.length;
  expect(sent).toBeGreaterThanOrEqual(PIECE);
  for (const track of ['mic', 'system']) {
    await send(track, length);
    expect((await owner.samples(id, track)).equals(pcm(track, 0, length)), track).toBe(true);
  }

  expect((await owner.post(`/recordings/${id}/finish`, { lengths: acknowledged })).status).toBe(200);
  expect((await owner.processed(id)).status).toBe('ready');
  const { segments } = await owner.transcript(id);
  expect(segments.flatMap(({ text }) => text.match(/monday/gi) ?? [])).toHaveLength(sentences);
});
