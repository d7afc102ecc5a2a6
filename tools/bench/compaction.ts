import { execFileSync, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import { packagePath } from '../../src/package-files.ts';
import { PCM_BYTES_PER_SECOND } from '../../src/protocol/limits.ts';
import { liveTrackSchema } from '../../src/protocol/recordings.ts';
import { freePort } from '../free-port.ts';
import { connectTo } from '../open-database.ts';
import { startS3Front } from '../s3-front.ts';
import { loadSampleCall } from './call.ts';
import { report, timeOf } from './figures.ts';
import { type BenchServer, type Call, setUp, whileServing, withDataFolder } from './server.ts';

const SECONDS = Number(process.env.BENCH_COMPACTION_SECONDS ?? 3600);
const DELAY_MS = 30;
const BUCKET = 'subrosa';
const TICKS_A_SECOND = 100;

/** The tests' S3 server, in a process of its own. */
function withS3(use: (endpoint: string) => Promise<void>): Promise<void> {
  return withDataFolder(async (folder) => {
    const port = String(await freePort());
    const args = ['--openssl-legacy-provider', packagePath('test/support/s3-process.mjs'), folder, port, BUCKET];
    const child = spawn(process.execPath, args, { env: {}, stdio: ['ignore', 'pipe', 'inherit'] });
    const ended = once(child, 'close');
    try {
      await Promise.race([once(child.stdout, 'data'), ended]);
      await use(`http://127.0.0.1:${port}`);
    } finally {
      child.kill();
      await ended;
    }
  });
}

async function upload(call: Call, id: string): Promise<void> {
  const audio = await loadSampleCall();
  await timeOf(201, () => call('POST', '/recordings', { id }));
  async function send(second: number): Promise<void> {
    for (const track of liveTrackSchema.options) {
      const path = `/recordings/${id}/tracks/${track}?offset=${second * PCM_BYTES_PER_SECOND}`;
      await timeOf(200, () => call('PUT', path, audio.pcm(track, second, 1)));
    }
  }
  const limit = pLimit(8);
  await Promise.all(Array.from({ length: SECONDS }, (_, second) => limit(send, second)));
}

/** Of a process and the children that it has ended, as Linux counts it. */
function cpuSeconds(pid: number): number {
  const ticks = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1]?.split(' ').slice(11, 15) ?? [];
  return ticks.reduce((sum, count) => sum + Number(count), 0) / TICKS_A_SECOND;
}

function memoryWithChildrenMiB(pid: number): number {
  const sizes = execFileSync('ps', ['-o', 'rss=', '-p', String(pid), '--ppid', String(pid)], { encoding: 'utf8' });
  return sizes.split('\n').reduce((sum, size) => sum + Number(size), 0) / 1024;
}

/** Starts counting when the server is ready, which is when it seals the meeting. */
async function timeCompaction(dataDir: string, pid: number): Promise<void> {
  const [start, cpuBefore] = [performance.now(), cpuSeconds(pid)];
  const db = connectTo(dataDir);
  let peakMiB = 0;
  async function waitForNone(rows: string): Promise<string> {
    while (db.prepare(`select 1 from ${rows}`).get()) {
      peakMiB = Math.max(peakMiB, memoryWithChildrenMiB(pid));
      await sleep(500);
    }
    return `${((performance.now() - start) / 1000).toFixed(0)} s`;
  }
  const what = `Compacting ${SECONDS} s of two tracks, on S3 at ${DELAY_MS} ms a request`;
  report(`${what}: until it plays as Opus`, await waitForNone('pieces'));
  report('The same, until its pieces have left the bucket', await waitForNone('jobs'));
  report('CPU time of the server and its converters', `${(cpuSeconds(pid) - cpuBefore).toFixed(0)} s`);
  report('Their peak memory', `${peakMiB.toFixed(0)} MiB`);
  db.close();
}

/** Transcription is skipped: the meeting is marked as one that became ready long ago. */
function makeLongQuiet(dataDir: string): void {
  const db = connectTo(dataDir);
  db.exec("delete from jobs; update recordings set status = 'ready'; update tracks set last_piece_at = 0");
  db.close();
}

async function timePlayback({ call }: BenchServer, id: string): Promise<void> {
  const seconds = Math.min(SECONDS, 300);
  const range = `bytes=0-${seconds * PCM_BYTES_PER_SECOND}`;
  const ms = await timeOf(206, () => call('GET', `/recordings/${id}/audio`, undefined, { range }));
  report('Playing from the pieces, before compaction', `${((1000 * seconds) / ms).toFixed(0)} times real time`);
}

export function benchCompaction(): Promise<void> {
  return withS3(async (endpoint) => {
    let delayMs = 0;
    let requests = 0;
    const front = await startS3Front(endpoint, () => {
      requests++;
      return delayMs > 0 && sleep(delayMs);
    });
    const settings = {
      SUBROSA_S3_ENDPOINT: front.endpoint,
      SUBROSA_S3_BUCKET: BUCKET,
      SUBROSA_S3_ACCESS_KEY_ID: 'S3RVER',
      SUBROSA_S3_SECRET_ACCESS_KEY: 'S3RVER',
    };
    async function record(server: BenchServer): Promise<void> {
      const id = randomUUID();
      await upload(server.call, id);
      delayMs = DELAY_MS;
      await timePlayback(server, id);
    }
    await withDataFolder(async (dataDir) => {
      const storingOnly = { settings, flags: ['--no-worker'] };
      await whileServing(dataDir, async (server) => record(await setUp(dataDir, server)), storingOnly);
      makeLongQuiet(dataDir);
      requests = 0;
      await whileServing(dataDir, ({ pid }) => timeCompaction(dataDir, pid), { settings });
      report('Requests to S3', String(requests));
    }).finally(front.stop);
  });
}
