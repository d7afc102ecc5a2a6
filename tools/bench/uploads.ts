import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { PCM_BYTES_PER_SECOND } from '../../src/protocol/limits.ts';
import { liveTrackSchema } from '../../src/protocol/recordings.ts';
import { loadSampleCall, type SampleCall } from './call.ts';
import { percentile, report, timeOf } from './figures.ts';
import { type BenchServer, type Call, withServer } from './server.ts';

const CLIENTS = 50;
/** A request that has to wait for one of them counts as that much slower. */
const CONNECTIONS = 2;
const SECONDS = Number(process.env.BENCH_UPLOAD_SECONDS ?? 120);
const READ_EVERY_SECONDS = 2;
const WAV_HEADER_BYTES = 44;

/** Records a call as the web app does: a second of both tracks each second. A watched one has its transcript on screen. */
class Uploader {
  readonly uploadTimes: number[] = [];
  readonly readTimes: number[] = [];
  readonly #id = randomUUID();
  readonly #api: Call;
  readonly #audio: SampleCall;
  /** Each starts at another place in the call, so that mixed-up pieces would show. */
  readonly #from: number;
  readonly #isWatched: boolean;

  constructor(api: Call, audio: SampleCall, from: number, isWatched: boolean) {
    this.#isWatched = isWatched;
    this.#api = api;
    this.#audio = audio;
    this.#from = from;
  }

  /** Sends by the clock, without waiting for earlier answers, so that a slow server does not lighten its own load. */
  async record(): Promise<void> {
    await timeOf(201, () => this.#api('POST', '/recordings', { id: this.#id }));
    await Promise.all(Array.from({ length: SECONDS }, (_, n) => sleep(1000 * (n + 1)).then(() => this.#send(n))));
  }

  async lostBytes(): Promise<number> {
    let lost = 0;
    for (const track of liveTrackSchema.options) {
      const { bytes } = await this.#api('GET', `/recordings/${this.#id}/audio?track=${track}`);
      const [sent, stored] = [this.#audio.pcm(track, this.#from, SECONDS), bytes.subarray(WAV_HEADER_BYTES)];
      if (!sent.equals(stored)) lost += sent.filter((byte, n) => byte !== stored[n]).length;
    }
    return lost;
  }

  async #send(second: number): Promise<void> {
    const path = `/recordings/${this.#id}`;
    for (const track of liveTrackSchema.options) {
      const pcm = this.#audio.pcm(track, this.#from + second, 1);
      const offset = second * PCM_BYTES_PER_SECOND;
      this.uploadTimes.push(await timeOf(200, () => this.#api('PUT', `${path}/tracks/${track}?offset=${offset}`, pcm)));
    }
    if (!this.#isWatched || (this.#from + second) % READ_EVERY_SECONDS > 0) return;
    this.readTimes.push(await timeOf(200, () => this.#api('GET', `${path}/transcript`)));
  }
}

function reportTimes(what: string, times: number[]): void {
  const figures = [50, 95, 100].map((percent) => `${percentile(times, percent).toFixed(0)} ms`);
  report(`${what} (median, 95th percentile and longest of ${times.length})`, figures.join(', '));
}

/** Records so many calls at once, shared out among the servers, and reads all their audio back. */
export async function uploadCalls(
  servers: BenchServer[],
  count: number,
  { isWatched, joinWithinSeconds }: { isWatched: boolean; joinWithinSeconds: number },
): Promise<void> {
  const audio = await loadSampleCall();
  const clients = Array.from({ length: count / servers.length }, () => servers)
    .flat()
    .map(({ newClient }, n) => new Uploader(newClient(CONNECTIONS), audio, n, isWatched));
  await Promise.all(
    clients.map((client, n) => sleep(1000 * (n % joinWithinSeconds) + (1000 * n) / count).then(() => client.record())),
  );
  const uploadTimes = clients.flatMap((client) => client.uploadTimes);
  reportTimes(`Storing a second of audio, with ${count} two-track meetings for ${SECONDS} s`, uploadTimes);
  const readTimes = clients.flatMap((client) => client.readTimes);
  if (isWatched) reportTimes('Reading a live transcript meanwhile', readTimes);
  const memories = servers.map(({ memoryMiB }) => `${memoryMiB().toFixed(0)} MiB`);
  report("Each server's memory at the end, without its speech processes", memories.join(', '));

  let lost = 0;
  for (const client of clients) lost += await client.lostBytes();
  report('Bytes lost or changed, when read back', `${lost} of ${uploadTimes.length * PCM_BYTES_PER_SECOND}`);
  if (lost > 0) throw new Error('Audio was lost.');
}

export function benchUploads(): Promise<void> {
  return withServer((server) => uploadCalls([server], CLIENTS, { isWatched: true, joinWithinSeconds: 1 }));
}
