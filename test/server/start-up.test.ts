import { once } from 'node:events';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readEnvironment } from '../../src/env-file.ts';
import { packagePath } from '../../src/package-files.ts';
import { parseSettings } from '../../src/server/platform/settings.ts';
import { ownServer, stoppedServer } from '../support/lifetimes.ts';
import { ON_POSTGRES } from '../support/server.ts';

test.for([
  ['SUBROSA_PORT', 'http'],
  ['SUBROSA_PORT', '70000'],
  ['SUBROSA_HOST', 'two words'],
  ['WEB_APP_URL', 'subrosa.example.org'],
  ['WEB_APP_URL', 'http://subrosa.example.org'],
  ['WEB_APP_URL', 'https://example.org/subrosa'],
  ['SUBROSA_TLS', 'no'],
  ['SUBROSA_TLS_CERT', 'without-its-key.pem'],
  ['SUBROSA_TRUSTED_PROXIES', 'true'],
  ['SUBROSA_TRUSTED_PROXIES', '0.0.0.0/0'],
  ['SUBROSA_LOG_LEVEL', 'loud'],
  ['DATA_ENCRYPTION_KEY', 'too short'],
])('%s=%s is refused by name', ([name, value]) => {
  expect(() => parseSettings({ [name]: value })).toThrow(name);
});

test('the defaults are loopback and HTTPS, and WEB_APP_URL is reduced to its origin', () => {
  expect(parseSettings({})).toMatchObject({ host: '127.0.0.1', origin: 'https://localhost:14443', tls: 'self-signed' });
  expect(parseSettings({ WEB_APP_URL: 'https://Subrosa.Example.org:443/' }).origin).toBe('https://subrosa.example.org');
});

test('a .env file is read as Windows writes it too, and the environment wins', async () => {
  const path = join((await stoppedServer()).dataDir, '.env');
  const text = '\uFEFFFROM_FILE="sécret #1"\r\n# comment\r\nPATH=overridden\r\n';
  for (const bytes of [Buffer.from(text), Buffer.from(text, 'utf16le'), Buffer.from(text, 'utf16le').swap16()]) {
    writeFileSync(path, bytes);
    expect(readEnvironment(path)).toMatchObject({ FROM_FILE: 'sécret #1', PATH: process.env.PATH });
  }
  writeFileSync(path, Buffer.from('FROM_FILE=sécret', 'latin1'));
  expect(() => readEnvironment(path)).toThrow('Save it as UTF-8');
});

test('it says what to do next, keeps its certificate and its files private, and stops cleanly', async () => {
  const server = await ownServer();
  expect(server.output).toContain(`Open ${server.origin}`);
  expect(server.output).toMatch(/warn.*self-signed.*FIRST_RUN_PASSWORD/s);
  const { certificate } = server;
  await (await server.setUp()).open('GET', '/events').then(({ body }) => body.on('error', () => {}));
  expect(server.files().filter((path) => statSync(path).mode & 0o077)).toEqual([]);
  await once(
    connect(server.port, '127.0.0.1').on('error', () => {}),
    'connect',
  );
  expect(await server.kill()).toEqual([0, null]);

  await server.start();
  expect(server.certificate).toBe(certificate);
  expect((await server.client().get('//api/health')).status).toBe(200);
  const { paths } = (await server.client().get('/openapi.json')).body;
  expect(paths['/api/v1/recordings/{id}/transcript'].get.responses[200]).toBeDefined();

  const rival = await stoppedServer({ SUBROSA_PORT: server.port });
  await expect(rival.start()).rejects.toThrow(/^Exit 1: subrosa: Port \d+ is in use.*SUBROSA_PORT.\n$/);
  const folder = join(server.dataDir, 'tls');
  const ownPair = { SUBROSA_TLS_CERT: join(folder, 'cert.pem'), SUBROSA_TLS_KEY: join(folder, 'key.pem') };
  await expect(rival.restart({ ...ownPair, SUBROSA_TLS_KEY: ownPair.SUBROSA_TLS_CERT })).rejects.toThrow(
    'SUBROSA_TLS_KEY',
  );
  await rival.restart({ ...ownPair, SUBROSA_PORT: rival.port });
  expect((await rival.client().get('//api/health')).status).toBe(200);
});

test('under `npm start` it stops when the shell in between is ended', async () => {
  const server = await stoppedServer({ npm_lifecycle_event: 'start' });
  const [node, program] = server.launcher;
  const script = packagePath('scripts', 'stop-with-npm.mjs');
  server.launcher = ['sh', '-c', '"$@"; exit', 'sh', node, '--import', script, program];
  await server.start();
  expect(await server.kill()).toEqual([null, 'SIGTERM']);
  expect(server.output).toContain('Stopping');
});

test('a data folder from a newer version is refused, untouched', async () => {
  const server = await ownServer();
  await server.kill();
  server.sql(ON_POSTGRES ? 'insert into schema_version values (9999)' : 'pragma user_version = 9999');
  const contents = () => server.files().map((path) => readFileSync(path, 'base64'));
  const before = contents();
  await expect(server.start()).rejects.toThrow('newer version');
  expect(contents()).toEqual(before);
});
