import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { ownServer } from '../../support/lifetimes.ts';
import { SECOND, sentencePcm } from '../../support/spoken.ts';

const KILLS = Number(process.env.SUBROSA_TEST_KILLS ?? 50);
/** More kills take more meetings, so that none grows past the limits of a recording. */
const KILLS_A_MEETING = 50;
const PIECE = SECOND / 8;
const TRACKS = ['mic', 'system'];
const sentence = sentencePcm();

/** Faint noise, unlike from piece to piece, so that a misplaced one shows. Only the microphone has speech. */
function pieceAt(track, offset) {
  const noise = createHash('shake256', { outputLength: PIECE / 2 })
    .update(`${track} ${offset}`)
    .digest();
  const speechAt = (n) => (track === 'mic' ? sentence.readInt16LE((offset + 2 * n) % sentence.length) : 0);
  return Buffer.from(Int16Array.from(noise, (byte, n) => speechAt(n) ^ (byte & 1)).buffer);
}

/** Sends two tracks as a client does: a piece that got no answer is sent again, and one that got its 200 never is. */
class Upload {
  acknowledged = { mic: 0, system: 0 };

  constructor(client, id) {
    Object.assign(this, { client, id });
  }

  /** Stops at `end`, or at a request that fails, and then gives the moment at which that one began. */
  async #sendTrack(track, end) {
    while (this.acknowledged[track] < end) {
      const offset = this.acknowledged[track];
      const [bytes, begunAt] = [pieceAt(track, offset), performance.now()];
      const response = await this.client.putPiece(this.id, offset, bytes, track).catch(() => null);
      if (!response) return begunAt;
      expect(response.status, response.text).toBe(200);
      this.acknowledged[track] += PIECE;
    }
  }

  sendUntil(end) {
    return Promise.all(TRACKS.map((track) => this.#sendTrack(track, end)));
  }

  async sendAllUntil(end) {
    await this.sendUntil(end);
    expect(this.acknowledged).toEqual({ mic: end, system: end });
  }

  get longest() {
    return Math.max(...Object.values(this.acknowledged));
  }

  /** A piece with one wrong byte counts whole. */
  async lostBytes() {
    let lost = 0;
    for (const track of TRACKS) {
      const stored = await this.client.samples(this.id, track);
      for (let offset = 0; offset < this.acknowledged[track]; offset += PIECE) {
        if (!stored.subarray(offset, offset + PIECE).equals(pieceAt(track, offset))) lost += PIECE;
      }
    }
    return lost;
  }
}

/** Says whether the kill cut off a request that had begun before it. */
async function killDuring(upload, server, delayMs) {
  // The delay counts from when pieces flow, or it would run out during the handshakes of a server that is still cold.
  await upload.sendAllUntil(upload.longest + PIECE);
  async function kill() {
    await sleep(delayMs);
    const killedAt = performance.now();
    await server.kill('SIGKILL');
    return killedAt;
  }
  const [failedFrom, killedAt] = await Promise.all([upload.sendUntil(Number.POSITIVE_INFINITY), kill()]);
  return failedFrom.some((begunAt) => begunAt < killedAt);
}

async function expectTranscribedOnce({ client, id, acknowledged }) {
  expect((await client.post(`/recordings/${id}/finish`, { lengths: acknowledged })).status).toBe(200);
  await expect.poll(async () => (await client.recording(id)).status, { interval: 500, timeout: 600_000 }).toBe('ready');
  const { segments } = await client.transcript(id);
  const mondays = segments.flatMap(({ text }) => text.match(/monday/gi) ?? []);
  expect.soft(mondays.length).toBe(acknowledged.mic / sentence.length);
}

test(`no acknowledged sample is lost when the server is killed ${KILLS} times during uploads`, {
  timeout: 600_000 + KILLS * 30_000,
}, async () => {
  const server = await ownServer();
  const owner = await server.setUp();
  const total = { kills: 0, inFlight: 0, acknowledged: 0, lost: 0 };
  onTestFinished(() => {
    const { kills, inFlight, acknowledged, lost } = total;
    process.stdout.write(
      `${kills} kills, ${inFlight} with a request in flight, ${acknowledged} bytes acknowledged, ${lost} bytes lost\n`,
    );
  });

  const delays = fc.sample(fc.noBias(fc.integer({ min: 1, max: 400 })), { seed: 1, numRuns: KILLS });
  while (delays.length > 0) {
    const upload = new Upload(owner, await owner.createRecording());
    for (const delayMs of delays.splice(0, KILLS_A_MEETING)) {
      if (await killDuring(upload, server, delayMs)) total.inFlight++;
      total.kills++;
      await server.start();
    }
    await upload.sendAllUntil(Math.ceil((upload.longest + PIECE) / sentence.length) * sentence.length);
    total.acknowledged += upload.acknowledged.mic + upload.acknowledged.system;
    total.lost += await upload.lostBytes();
    await expectTranscribedOnce(upload);
  }
  expect(total.lost).toBe(0);
  expect(total.inFlight).toBeGreaterThan(KILLS / 2);
});
