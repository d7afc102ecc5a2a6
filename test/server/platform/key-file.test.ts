import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it, onTestFinished } from 'vitest';
import { distPath, packagePath } from '../../../src/package-files.ts';
import { outcomeOf } from '../../support/processes.ts';
import { TestServer, temporaryFolder } from '../../support/server.ts';

const WITHOUT_LINKS = ['--import', pathToFileURL(packagePath('test', 'support', 'no-hard-links.mjs')).href];
const MAKE_KEY_WHEN_TOLD = `
  const { createKeyFile } = await import('${pathToFileURL(distPath('server', 'platform', 'data-key.js'))}');
  console.error('ready');
  await process.stdin.toArray();
  console.log((await createKeyFile(process.argv[1])).secret);`;

async function keysMadeAtOnce(folder, count) {
  const args = [...WITHOUT_LINKS, '--input-type=module', '-e', MAKE_KEY_WHEN_TOLD, folder];
  const children = Array.from({ length: count }, () => spawn(process.execPath, args));
  await Promise.all(children.map((child) => once(child.stderr, 'readable')));
  return (await Promise.all(children.map(outcomeOf))).map(({ stdout }) => stdout);
}

describe('on a file system with no hard links', () => {
  it('a first start works', async () => {
    const server = await TestServer.create();
    onTestFinished(() => server.stop());
    server.launcher.splice(1, 0, ...WITHOUT_LINKS);
    expect(await (await (await server.start()).setUp()).status()).toBe(200);
  });

  it('simultaneous starts get one key, and a later one never replaces it', async () => {
    const folder = temporaryFolder();
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const keys = [...(await keysMadeAtOnce(folder, 4)), ...(await keysMadeAtOnce(folder, 1))];
    const path = join(folder, '.data_key');
    expect(keys).toEqual(Array(5).fill(readFileSync(path, 'utf8')));
    expect(statSync(path).mode & 0o777).toBe(0o600);
    expect(readdirSync(folder).filter((name) => name.endsWith('.tmp'))).toEqual([]);
  });
});
