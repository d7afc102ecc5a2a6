import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { startS3Front } from '../../../tools/s3-front.ts';
import { textOf } from '../../speech/support.ts';
import { ownServer } from '../../support/lifetimes.ts';
import { startS3 } from '../../support/s3.ts';
import { SECOND, sentencePcm, silence } from '../../support/spoken.ts';

const sentence = sentencePcm();
let s3;
beforeAll(async () => {
  s3 = await startS3();
});
afterAll(() => s3.stop());

/** A server whose every read of a piece goes past `onRead` first. */
async function serverBehind(prefix, onRead) {
  const front = await startS3Front(s3.endpoint, ({ method, url }, response) => {
    if (method === 'GET' && /^[^?]*\/upload\//.test(url)) return onRead(url, response);
  });
  onTestFinished(() => front.stop());
  const server = await ownServer({
    ...s3.settingsFor(prefix),
    SUBROSA_S3_ENDPOINT: front.endpoint,
    SUBROSA_BACKUP_PASSPHRASE: 'seven herons on a weir',
  });
  const owner = await server.setUp();
  return { server, owner, id: await owner.createRecording() };
}

test('a read that fails past all retries interrupts a live transcript only briefly', async () => {
  let isFailing = false;
  const { server, owner, id } = await serverBehind('failing', (_url, response) => {
    if (isFailing) response.writeHead(500).end('<Error><Code>InternalError</Code></Error>');
  });
  const mondays = async () => textOf(await owner.transcript(id)).match(/monday/gi)?.length;
  const spoken = Buffer.concat([sentence, silence(2)]);
  await owner.putPiece(id, 0, spoken, 'mic');
  await expect.poll(mondays).toBe(1);

  isFailing = true;
  await owner.putPiece(id, spoken.length, spoken, 'mic');
  await expect.poll(() => server.output).toContain('A job was interrupted');
  isFailing = false;
  // Well short of the minute for which other jobs rest after a fault.
  await expect.poll(mondays, { timeout: 45_000 }).toBe(2);
  expect(await owner.recording(id)).toMatchObject({ status: 'recording', error: null });

  await owner.post(`/recordings/${id}/finish`, { lengths: { mic: 2 * spoken.length } });
  await owner.processed(id);
  expect(await mondays()).toBe(2);
});

test('playback, a backup and compaction read each piece once, several at a time but not all', async () => {
  const pieces = 80;
  let reads;
  const forget = () => (reads = { count: 0, open: 0, most: 0 });
  forget();
  const { server, owner, id } = await serverBehind('slow', async () => {
    const own = reads;
    own.count++;
    own.most = Math.max(own.most, ++own.open);
    await sleep(300);
    own.open--;
  });
  function expectReadTogether() {
    expect(reads.count).toBe(pieces);
    expect(reads.most).toBeGreaterThan(4);
    expect(reads.most).toBeLessThanOrEqual(32);
    forget();
  }
  for (let n = 0; n < pieces / 2; n++) {
    await Promise.all(['mic', 'system'].map((track) => owner.putPiece(id, (n * SECOND) / 8, silence(1 / 8), track)));
  }
  await owner.post(`/recordings/${id}/finish`, { lengths: {}, allow_gaps: true });
  await owner.processed(id);
  forget();

  await owner.get(`/recordings/${id}/audio`);
  expectReadTogether();
  expect(await server.command(['backup', join(server.dataDir, 'all.age')])).toMatchObject({ code: 0 });
  expectReadTogether();
  server.sql('update tracks set last_piece_at = 0');
  await server.restart();
  await expect.poll(async () => (await owner.recording(id)).audio_type).toBe('audio/ogg');
  expectReadTogether();
});
