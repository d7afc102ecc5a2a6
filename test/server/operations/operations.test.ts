import { once } from 'node:events';
import { decodeJwt } from 'jose';
import { expect, test } from 'vitest';
import { packageVersion } from '../../../src/package-files.ts';
import { examine } from '../../../src/server/operations/doctor/examine.ts';
import { parseSettings } from '../../../src/server/platform/settings.ts';
import { slowRequest } from '../../support/client.ts';
import { ownServer, sharedServer } from '../../support/lifetimes.ts';
import { ON_POSTGRES } from '../../support/server.ts';

const TOKEN = 'a-token-that-opens-only-the-metrics';
const shared = sharedServer({ SUBROSA_METRICS_TOKEN: TOKEN, SUBROSA_LOG_LEVEL: 'trace' });
const scraper = (bearer = TOKEN) => shared.server.client({ bearer });

test('the metrics token opens the metrics and nothing else, and is never logged', async () => {
  expect((await scraper().get('/metrics')).headers['content-type']).toContain('text/plain; version=0.0.4');
  for (const wrong of [`${TOKEN}x`, TOKEN.slice(0, -1), TOKEN.toUpperCase()]) {
    expect((await scraper(wrong).get('/metrics')).status).toBe(401);
  }
  for (const path of ['/system/overview', '/users/me', '/recordings']) {
    expect((await scraper().get(path)).status).toBe(401);
  }
  expect(shared.server.output).not.toContain(TOKEN);
  expect(() => parseSettings({ SUBROSA_METRICS_TOKEN: 'short' })).toThrow(
    'SUBROSA_METRICS_TOKEN must have at least 32',
  );
});

test('A3 the overview and the metrics count jobs, meetings and audio, and name no meeting', async () => {
  const { owner, server } = shared;
  const id = await owner.createRecording({ title: 'Merger talks' });
  await owner.putPiece(id, 0, Buffer.alloc(700));
  await owner.putPiece(id, 1000, Buffer.alloc(300));
  await owner.get(`/no-such-route/${id}`);
  server.sql('update recordings set audio_size = 20');
  server.sql('update tracks set audio_size = 3');
  // A kind that no worker takes: two waiting, one running, one due later and one to be tried again.
  const now = Date.now();
  const jobs = [
    [null, 0],
    ['lost', now - 1],
    ['held', now + 8000],
    [null, now + 8000],
    ['failed', now + 60_000],
  ];
  for (const [n, job] of jobs.entries()) {
    server.sql("insert into jobs (kind, subject, lease, leased_until) values ('other', ?, ?, ?)", `${id}/${n}`, ...job);
  }

  const overview = await owner.get('/system/overview');
  expect(overview.body).toMatchObject({
    version: packageVersion(),
    database: server.settings.DATABASE_URL ? 'postgresql' : 'sqlite',
    queue: expect.arrayContaining([{ kind: 'other', running: 1, waiting: 2, scheduled: 2 }]),
    storage: [{ username: 'owner', meetings: 1, audio_bytes: 1023 }],
  });
  const { text } = await scraper().get('/metrics');
  expect(text.split('\n')).toEqual(
    expect.arrayContaining([
      'subrosa_http_requests_total{method="PUT",route="/api/v1/recordings/:id/tracks/:track",status="200"} 2',
      'subrosa_http_request_duration_seconds_count{method="PUT",route="/api/v1/recordings/:id/tracks/:track"} 2',
      'subrosa_jobs{kind="other",state="waiting"} 2',
      'subrosa_meetings{status="recording"} 1',
      'subrosa_audio_bytes 1023',
      expect.stringMatching(/^process_resident_memory_bytes \d+/),
    ]),
  );
  for (const secret of [id, 'Merger']) expect(text + overview.text).not.toContain(secret);
  expect(text).not.toContain('owner');
});

test.runIf(ON_POSTGRES)('doctor says what PostgreSQL leaves unencrypted, and notices a wrong key', async () => {
  const linesWith = async (changes) => {
    const findings = {};
    const settings = Object.entries({ ...shared.server.settings, ...changes }).map(([name, value]) => [
      name,
      String(value),
    ]);
    for await (const [name, { level, text }] of examine(parseSettings(Object.fromEntries(settings)))) {
      findings[name] = `${level} ${text}`;
    }
    return findings;
  };
  expect(await linesWith({})).toMatchObject({
    Database: expect.stringMatching(/^warn PostgreSQL.*transcripts/),
    'Audio store': expect.stringMatching(/^ok .*bucket/),
  });
  expect((await linesWith({ DATA_ENCRYPTION_KEY: 'x'.repeat(32) })).Database).toMatch(/^fail .*does not unlock/);
});

test('on SIGTERM event streams end cleanly, and a request under way is still answered', async () => {
  const server = await ownServer();
  const owner = await server.setUp();
  const script = await owner.withToken();
  const finish = slowRequest(script, 'POST', '/recordings', { title: 'Just in time' });
  // The token's first use shows that the request has arrived.
  const used = 'select jti from issued_tokens where jti = ? and last_used_at is not null';
  await expect.poll(() => server.sql(used, decodeJwt(script.bearer).jti)).toHaveLength(1);
  const { body: events } = await owner.open('GET', '/events');
  const exit = server.kill();
  await once(events.resume(), 'end');
  expect(await finish()).toMatchObject({ status: 201, body: { title: 'Just in time' } });
  expect(await exit).toEqual([0, null]);
});
