import { createHash } from 'node:crypto';
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { packagePath } from '../../../src/package-files.ts';
import { checkCertificate, checkOrigin } from '../../../src/server/operations/doctor/address.ts';
import { examine } from '../../../src/server/operations/doctor/examine.ts';
import { migrate } from '../../../src/server/platform/migrations/index.ts';
import { parseSettings } from '../../../src/server/platform/settings.ts';
import { connect } from '../../../src/server/platform/sqlite.ts';
import { connectTo } from '../../../tools/open-database.ts';
import { fixture } from '../../support/client.ts';
import { ownServer, stoppedServer } from '../../support/lifetimes.ts';
import { childrenOf, signalEach, stillRunning } from '../../support/processes.ts';
import { ON_POSTGRES, startServer, temporaryFolder } from '../../support/server.ts';

let server;
let owner;

beforeAll(async () => {
  server = await startServer();
  owner = await server.setUp();
  await owner.processed(await owner.upload(fixture('sentence.wav')));
  await server.kill();
});
afterAll(() => server.stop());

test('doctor passes beside a running server, and says what a key file does not protect', async () => {
  await server.start();
  onTestFinished(() => server.kill());
  const { code, stdout, stderr } = await server.command(['doctor']);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  expect(stdout.split('\n').filter((line) => !line.startsWith('ok'))).toEqual([
    expect.stringMatching(/^warn +Data key .*not a stolen disk.*DATA_ENCRYPTION_KEY/),
    ...(ON_POSTGRES ? [expect.stringMatching(/^warn +Database .*key fits.*transcripts.*readable there/)] : []),
    '',
  ]);
  expect(stdout).not.toContain(readFileSync(join(server.dataDir, '.data_key'), 'utf8').trim());
  expect(await owner.status()).toBe(200);
});

test('on Ctrl+C the job in hand goes back to the queue, children end, and a stalled request is dropped', async () => {
  const server = await ownServer();
  const owner = await server.setUp();
  const endless = new PassThrough();
  endless.write(' ');
  const stalled = owner.post('/recordings', endless, { 'content-type': 'application/json' }).catch((error) => error);
  const { body: events } = await owner.open('GET', '/events');
  const id = await owner.upload(readFileSync(packagePath('assets', 'sample-meeting.opus')));
  const children = await vi.waitUntil(
    () => {
      const found = childrenOf(server.process.pid);
      return found.some(({ command }) => command.includes('media')) && found;
    },
    { interval: 20, timeout: 30_000 },
  );

  events.resume();
  // A terminal signals the children too.
  signalEach(children, 'SIGINT');
  expect(await server.kill('SIGINT')).toEqual([0, null]);
  expect(await stalled).toMatchObject({ code: 'UND_ERR_SOCKET' });
  expect(server.sql('select leased_until from jobs where subject = ?', id)).toEqual([{ leased_until: 0 }]);
  expect(stillRunning(children)).toEqual([]);
});

function contentOf(folder) {
  return readdirSync(folder, { recursive: true }).map((name) => {
    const path = join(folder, name);
    const stats = statSync(path);
    return [name, stats.mode, stats.isFile() && createHash('sha256').update(readFileSync(path)).digest('hex')];
  });
}

/** What doctor says of a copy of the stopped server's folder after `damage`, which may give settings. */
async function diagnose(damage) {
  const folder = temporaryFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  cpSync(server.dataDir, folder, { recursive: true });
  const settings = await damage((...parts) => join(folder, ...parts));
  const before = contentOf(folder);
  const findings = {};
  for await (const [name, { level, text }] of examine(parseSettings({ SUBROSA_DATA_DIR: folder, ...settings }))) {
    findings[name] = `${level} ${text}`;
  }
  expect(contentOf(folder)).toEqual(before);
  return findings;
}

function setVersion(at, version) {
  connectTo(at()).exec(`pragma user_version = ${version}`).close();
}

// These damage the files of SQLite, or need no database.
describe.skipIf(ON_POSTGRES)('doctor changes nothing, and reports', () => {
  test.for([
    ['a missing key', (at) => rmSync(at('.data_key')), { Database: /^fail .*DATA_ENCRYPTION_KEY is not set/ }],
    [
      'a wrong key',
      () => ({ DATA_ENCRYPTION_KEY: 'x'.repeat(32) }),
      { Database: /^fail DATA_ENCRYPTION_KEY does not unlock/, 'Audio store': /^ok/ },
    ],
    [
      'a leftover key file',
      (at) => ({ DATA_ENCRYPTION_KEY: readFileSync(at('.data_key'), 'utf8') }),
      { 'Data key': /^warn .*is still there/, Database: /^ok/ },
    ],
    ['an older database', (at) => setVersion(at, 7), { Database: /^warn It has version 7 of/ }],
    ['a newer database', (at) => setVersion(at, 999), { Database: /^fail .*newer version/ }],
    [
      'a database that is not encrypted yet',
      (at) => {
        rmSync(at('subrosa.db'));
        const plain = connect(at('subrosa.db'), null);
        migrate(plain);
        plain.close();
      },
      { Database: /^warn .*unencrypted/ },
    ],
    [
      'lost audio',
      (at) => rmSync(at('audio'), { recursive: true }),
      { 'Stored audio': /^fail .*cannot be read/, Database: /^ok/ },
    ],
    [
      'several faults at once',
      (at) => {
        writeFileSync(at('subrosa.db'), readFileSync(at('subrosa.db')).fill(1, 20_000, 20_010));
        writeFileSync(at('.secret_keys.json'), '{');
        for (const path of [at(), at('.data_key')]) chmodSync(path, 0o755);
        return { WEB_APP_URL: 'https://subrosa.example.org' };
      },
      {
        Certificate: /^fail .*not for subrosa.example.org/,
        'Signing keys': /^fail .*damaged/,
        Permissions: /^fail .*\.data_key.*chmod/,
        Database: /^fail .*damaged/,
        Models: /^ok/,
      },
    ],
  ])('%s', async ([, damage, expected]) => {
    const findings = await diagnose(damage);
    for (const [name, pattern] of Object.entries(expected)) expect(findings[name]).toMatch(pattern);
  });

  test('a missing data folder, with a non-zero exit', async () => {
    const server = await stoppedServer();
    const missing = join(server.dataDir, 'mistyped');
    server.settings.SUBROSA_DATA_DIR = missing;
    const { code, stdout, stderr } = await server.command(['doctor']);
    expect({ code, stderr }).toEqual({ code: 1, stderr: 'subrosa: These checks failed: data folder, database.\n' });
    expect(stdout).toContain(`There is none at ${missing}`);
    expect(existsSync(missing)).toBe(false);
  });

  test.for([
    [730, 'ok', 'valid until'],
    [740, 'warn', 'expires on'],
    [824, 'fail', 'expired on'],
    [-2, 'fail', 'not valid yet'],
  ])('a certificate that is %i days old', async ([days, level, text]) => {
    vi.setSystemTime(Date.now() + days * 86_400_000);
    onTestFinished(() => vi.useRealTimers());
    const finding = await checkCertificate(parseSettings({ SUBROSA_DATA_DIR: server.dataDir }));
    expect(finding).toEqual({ level, text: expect.stringContaining(text) });
  });

  test.for([
    [{ WEB_APP_URL: 'http://localhost:14443' }, 'fail'],
    [{ SUBROSA_HOST: '0.0.0.0' }, 'warn'],
    [{ WEB_APP_URL: 'https://localhost:9' }, 'warn'],
    [{ WEB_APP_URL: 'https://a.example.org', SUBROSA_TLS: 'off' }, 'warn'],
    [{ WEB_APP_URL: 'https://a.example.org', SUBROSA_TLS: 'off', SUBROSA_TRUSTED_PROXIES: '127.0.0.1' }, 'ok'],
  ])('the origin of %j', ([settings, level]) => {
    expect(checkOrigin(parseSettings(settings)).level).toBe(level);
  });
});
