import { spawn } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, onTestFinished, test } from 'vitest';
import { packagePath } from '../../src/package-files.ts';
import { stoppedServer } from '../support/lifetimes.ts';
import { childrenOf, signalEach, stillRunning, watchStart } from '../support/processes.ts';

/** Sends its own process SIGHUP while the first package is being loaded. */
const EARLY_HANG_UP = `
  export function resolve(name, context, next) {
    if (name === 'commander') process.kill(process.pid, 'SIGHUP');
    return next(name, context);
  }`;

/** As `npm start` runs it: below a shell that passes no signal on. */
async function belowShell() {
  const server = await stoppedServer({ npm_lifecycle_event: 'start', SUBROSA_LOG_LEVEL: 'debug' });
  const [node, program] = server.launcher;
  const script = packagePath('scripts', 'stop-with-npm.mjs');
  server.launcher = ['sh', '-c', '"$@"; exit', 'sh', node, '--import', script, program];
  return server;
}

test('SIGHUP ends neither a server nor a worker, while they load or later', async () => {
  const server = await stoppedServer();
  writeFileSync(join(server.dataDir, 'hook.mjs'), EARLY_HANG_UP);
  writeFileSync(join(server.dataDir, 'early.cjs'), `require('module').register('./hook.mjs', 'file://' + __filename);`);
  server.launcher.splice(1, 0, '--import', './early.cjs');
  for (const command of ['serve', 'worker']) {
    server.args = [command];
    await server.start();
    server.process.kill('SIGHUP');
    expect(await server.kill()).toEqual([0, null]);
  }
});

test('under `npm start` it still stops with its shell after an earlier SIGHUP', async () => {
  const server = await (await belowShell()).start();
  signalEach(childrenOf(server.process.pid), 'SIGHUP');
  await expect.poll(() => server.output).toContain('The certificate has not changed');
  await sleep(1000);
  await server.kill();
  expect(server.output).toContain('Stopping');
});

test('it carries on when the reader of its output has gone', async () => {
  const server = await stoppedServer({ SUBROSA_LOG_LEVEL: 'debug' });
  const ended = server.start().catch(() => {});
  for (const stream of [server.process.stdout, server.process.stderr]) stream.destroy();
  await expect.poll(async () => (await server.client().get('//api/health')).status).toBe(200);
  await server.setUp();
  expect(await server.kill()).toEqual([0, null]);
  await ended;
});

/** Starts it below `sh -c shellScript` in a terminal, and closes that. Gives the shell's process and the server's. */
async function closeTerminalOf(server, shellScript) {
  const words = server.launcher.with(2, shellScript).concat('serve');
  const command = `exec ${words.map((word) => `'${word}'`).join(' ')}`;
  const env = { PATH: process.env.PATH, ...server.settings };
  server.process = spawn('script', ['-qc', command, '/dev/null'], { env, cwd: server.dataDir });
  await watchStart(server, 'Listening on');
  const shell = childrenOf(server.process.pid);
  const node = childrenOf(shell[0].pid);
  onTestFinished(() => signalEach(stillRunning(node), 'SIGKILL'));
  await server.kill('SIGKILL');
  return { shell, node };
}

// `script` takes other options on macOS.
describe.runIf(process.platform === 'linux')('once its terminal is closed', () => {
  test('it carries on, though that ends the shell of `npm start`', async () => {
    const server = await belowShell();
    const { shell } = await closeTerminalOf(server, '"$@"; exit');
    await expect.poll(() => stillRunning(shell)).toEqual([]);
    // Longer than it takes to notice that the shell has gone.
    await sleep(2000);
    expect(await (await server.setUp()).status()).toBe(200);
  });

  test('it still stops cleanly', async () => {
    const server = await belowShell();
    const { node } = await closeTerminalOf(server, 'trap : HUP; "$@"; echo $? > exit-code');
    signalEach(node, 'SIGTERM');
    await expect.poll(() => readFileSync(join(server.dataDir, 'exit-code'), 'utf8')).toBe('0\n');
  });
});
