import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { describeInBrowser, expectText } from '../support/browser.ts';
import { settledNotes, useChat } from '../support/chat.ts';
import { fixture } from '../support/client.ts';
import { stoppedServer } from '../support/lifetimes.ts';
import { describeWith, findProgram } from '../support/programs.ts';
import { temporaryFolder } from '../support/server.ts';

const STRACE = findProgram('strace');

/** A server whose processes and threads, native libraries included, cannot name an address unseen. */
async function tracedServer() {
  const folder = temporaryFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const log = join(folder, 'calls');
  const server = await stoppedServer();
  // With -D the server is still the process that gets our signals.
  const options = [
    '-D',
    '-f',
    '--seccomp-bpf',
    '-s200',
    '-e',
    'trace=connect,sendto,sendmsg,sendmmsg,execve',
    '-o',
    log,
  ];
  server.launcher = [STRACE, ...options, ...server.launcher];
  await server.start();
  const calls = () => readFileSync(log, 'utf8');
  const destinations = () => calls().match(/\{sa_family=AF_INET6?,[^}]*\}/g) ?? [];
  return { server, calls, destinations };
}

describeWith('strace', STRACE, 'outbound connections', () => {
  describeInBrowser('in a whole journey', (openPage) => {
    test('neither the server nor the web app makes any, until an admin sets an endpoint', async () => {
      const { server, calls, destinations } = await tracedServer();
      const owner = await server.setUp();
      const { id } = (await owner.importFile(fixture('sentence.wav'), 'sentence.wav')).body;
      expect((await owner.processed(id)).status).toBe('ready');
      await settledNotes(owner, id);
      expect(await owner.search('monday')).toHaveLength(1);
      for (const path of [`/recordings/${id}/export?format=docx`, '/models', '/metrics', '/system/overview']) {
        expect((await owner.get(path)).status, path).toBe(200);
      }

      const page = await openPage('about:blank', owner);
      const origins = new Set();
      page.context().on('request', (request) => origins.add(new URL(request.url()).origin));
      await page.goto(server.url);
      await page
        .getByRole('link', { name: /sentence/ })
        .first()
        .click();
      await expectText(page.getByRole('main')).toMatch(/monday/i);
      await page.goto(`${server.url}/settings/system`);
      await expectText(page.getByRole('main')).toContain('1 meeting');
      expect([...origins]).toEqual([server.url]);

      expect(calls()).toMatch(/execve.*speech\/worker\/main\.js/);
      expect(calls()).toMatch(/execve.*media\/child\/main\.js/);
      expect(destinations()).toEqual([]);

      const chat = await useChat(owner, (response) => response.end());
      await owner.post(`/recordings/${id}/notes`, {});
      await expect.poll(destinations).not.toEqual([]);
      const [address, port] = chat.host.split(':');
      expect(new Set(destinations())).toEqual(
        new Set([`{sa_family=AF_INET, sin_port=htons(${port}), sin_addr=inet_addr("${address}")}`]),
      );
    });
  });
});
