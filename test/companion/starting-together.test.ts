import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { linkSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { distPath } from '../../src/package-files.ts';
import { TestCompanion } from '../support/companion.ts';
import { temporaryFolder } from '../support/server.ts';

const RUNNING = 'The Companion is already running.';

/** Already loaded, so that several reach for a folder's socket within the same millisecond. */
const CONTENDER = `
  import { createInterface } from 'node:readline';
  import { serveActions } from '${pathToFileURL(distPath('companion', 'control', 'server.js'))}';
  for await (const folder of createInterface(process.stdin)) {
    console.log(await serveActions(folder, new Promise(() => {})).then(() => 'won', (error) => error.message));
  }`;

function startContender() {
  const child = spawn(process.execPath, ['--input-type=module', '--eval', CONTENDER]);
  onTestFinished(() => child.kill());
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  return async (folder) => {
    child.stdin.write(`${folder}\n`);
    return (await lines.next()).value;
  };
}

async function leaveDeadSocket(path) {
  const server = createServer();
  await once(server.listen(`${path}~`), 'listening');
  linkSync(`${path}~`, path);
  await once(server.close(), 'close');
}

test('of processes that reach for the control socket together, exactly one gets it, after a crash too', async () => {
  const root = temporaryFolder();
  onTestFinished(() => rmSync(root, { recursive: true }));
  const contenders = [1, 2, 3, 4].map(startContender);
  for (let round = 0; round < 30; round++) {
    const folder = join(root, String(round));
    mkdirSync(folder);
    const leftovers = [[], ['control.sock'], ['control.sock', 'turn00000000']][round % 3];
    for (const name of leftovers) await leaveDeadSocket(join(folder, name));
    const outcomes = await Promise.all(contenders.map((contend) => contend(folder)));
    expect(outcomes.sort()).toEqual([RUNNING, RUNNING, RUNNING, 'won']);
    expect(readdirSync(folder).filter((name) => name !== 'turn00000000')).toEqual(['control.sock']);
  }
});

test('of two Companions started after a crash, one runs and the other says so', async () => {
  const [first, second] = [await TestCompanion.create(), await TestCompanion.create()];
  onTestFinished(() => Promise.all([first.stop(), second.stop()]));
  second.env = first.env;
  await (await first.start()).kill('SIGKILL');
  const outcomes = await Promise.allSettled([first.start(), second.start()]);
  const refusals = outcomes.filter(({ status }) => status === 'rejected').map(({ reason }) => reason.message);
  expect(refusals).toEqual([expect.stringContaining(RUNNING)]);
  expect(await first.actions.status()).toMatchObject({ paired: false });
});
