import { spawn } from 'node:child_process';
import { readdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { packagePath } from '../../src/package-files.ts';
import { ACCOUNT } from '../../tools/dev/seed.ts';
import { Client } from '../support/client.ts';
import { childrenOf, stillRunning, watchStart } from '../support/processes.ts';
import { freePort, temporaryFolder } from '../support/server.ts';

test('`npm run dev` serves a seeded app apart from the real one, follows the source, and stops', async () => {
  // A server that took any of these settings would refuse to start.
  const home = temporaryFolder();
  writeFileSync(join(home, '.env'), 'SECRET_KEY=short\n');
  const env = { ...process.env, DATABASE_URL: 'none', SUBROSA_S3_BUCKET: '?', SUBROSA_DATA_DIR: join(home, 'real') };
  const port = await freePort();
  const tool = [packagePath('node_modules', 'tsx', 'dist', 'loader.mjs'), packagePath('tools', 'dev', 'index.ts')];
  const args = ['--import', ...tool, '--port', port, '--folder', 'dev'];
  const dev = { output: '', process: spawn(process.execPath, args, { cwd: home, env }) };
  onTestFinished(async () => {
    dev.process.kill('SIGINT');
    await dev.exited;
    rmSync(home, { recursive: true });
  });
  const origin = `http://127.0.0.1:${port}`;
  await watchStart(dev, `ready for development at ${origin}`);

  const browser = new Client({ url: origin, origin });
  await browser.signIn(ACCOUNT);
  expect((await browser.get('/recordings')).body.items).toHaveLength(4);
  expect((await browser.post('/recordings', {}, { origin: 'http://127.0.0.1:1' })).status).toBe(403);
  const page = await browser.get('//');
  expect(page.text).toContain('/@vite/client');
  expect(page.headers['content-security-policy']).toMatch(/script-src 'nonce-\w+' 'self';/);
  expect((await browser.get(`//@fs${packagePath('README.md')}`)).status).toBe(403);

  const before = childrenOf(dev.process.pid).filter(({ command }) => command.endsWith(' serve'));
  expect(before).toHaveLength(1);
  utimesSync(packagePath('src', 'package-files.ts'), new Date(), new Date());
  await expect.poll(() => dev.output).toContain('The server has restarted');
  expect(stillRunning(before)).toEqual([]);
  expect(await browser.status()).toBe(200);

  const children = childrenOf(dev.process.pid);
  dev.process.kill('SIGINT');
  expect(await dev.exited).toEqual([0, null]);
  await expect.poll(() => stillRunning(children)).toEqual([]);
  expect(readdirSync(home).sort()).toEqual(['.env', 'dev']);
});
