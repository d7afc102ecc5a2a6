import { generateKeyPairSync, X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from 'node:tls';
import { expect, onTestFinished, test, vi } from 'vitest';
import { makeSelfSigned } from '../../src/server/platform/self-signed.ts';
import { fingerprintOf } from '../../src/server/platform/tls.ts';
import { ownServer, stoppedServer } from '../support/lifetimes.ts';

const DAY_MS = 86_400_000;

async function served({ port }) {
  const socket = connect({ host: '127.0.0.1', port, rejectUnauthorized: false });
  await once(socket, 'secureConnect');
  const { fingerprint256 } = socket.getPeerCertificate();
  socket.destroy();
  return fingerprint256;
}

function writePair(folder, { cert, key }) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'key.pem'), key);
  writeFileSync(join(folder, 'cert.pem'), cert);
}

test('a renewed pair is taken up by itself, through a swapped link too, and a broken one is not', async () => {
  const server = await stoppedServer();
  const at = (...parts) => join(server.dataDir, ...parts);
  const [first, second, third] = await Promise.all([1, 2, 3].map(() => makeSelfSigned('localhost')));
  function swapIn(name, pair) {
    writePair(at(name), pair);
    symlinkSync(name, at('next'));
    renameSync(at('next'), at('live'));
  }
  swapIn('first', first);
  await server.restart({ SUBROSA_TLS_CERT: at('live', 'cert.pem'), SUBROSA_TLS_KEY: at('live', 'key.pem') });
  expect(await served(server)).toBe(fingerprintOf(first));

  swapIn('second', second);
  await expect.poll(() => served(server)).toBe(fingerprintOf(second));

  const rsaKey = generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({
    type: 'pkcs8',
    format: 'pem',
  });
  for (const [name, broken, reason] of [
    ['empty', { cert: '' }, 'a file is empty'],
    ['half', { cert: third.cert.slice(0, 300) }, 'bad end line'],
    ['mismatched', { key: first.key }, 'mismatch'],
    ['other-kind', { key: rsaKey }, 'does not belong'],
  ]) {
    swapIn(name, { ...third, ...broken });
    server.process.kill('SIGHUP');
    await expect.poll(() => server.output).toMatch(new RegExp(`old certificate stays in use.*${reason}`));
    expect(await served(server)).toBe(fingerprintOf(second));
  }

  writePair(at('live'), third);
  await expect.poll(() => served(server)).toBe(fingerprintOf(third));
});

test('the self-signed pair is kept on SIGHUP, and made anew only once its folder is gone', async () => {
  const server = await ownServer();
  const first = await served(server);
  server.process.kill('SIGHUP');
  await expect.poll(() => server.output).toContain('The certificate has not changed');
  expect(await served(server)).toBe(first);

  rmSync(join(server.dataDir, 'tls'), { recursive: true });
  await expect.poll(() => server.output).toContain('old certificate stays in use');
  server.process.kill('SIGHUP');
  await expect.poll(() => served(server)).not.toBe(first);
  expect((await server.client().get('//api/health')).status).toBe(200);
});

test('a new self-signed certificate is valid for no more than the 825 days that Apple allows', async () => {
  const { validFrom, validTo } = new X509Certificate((await makeSelfSigned('localhost')).cert);
  expect(Date.parse(validTo) - Date.parse(validFrom)).toBeLessThan(825 * DAY_MS);
  expect(Date.parse(validTo)).toBeGreaterThan(Date.now() + 800 * DAY_MS);
});

test('an existing self-signed certificate is kept even when it has run out', async () => {
  onTestFinished(() => vi.useRealTimers());
  vi.setSystemTime(Date.now() - 1000 * DAY_MS);
  const old = await makeSelfSigned('localhost');
  vi.useRealTimers();
  const server = await stoppedServer();
  writePair(join(server.dataDir, 'tls'), old);
  expect(await served(await server.start())).toBe(fingerprintOf(old));
});
