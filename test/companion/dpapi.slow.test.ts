import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { distPath } from '../../src/package-files.ts';
import { describeWith, findProgram } from '../support/programs.ts';
import { startWine, windowsPath } from '../support/wine.ts';

const SECRET = 'credential-of-the-pairing';
const CALL_STORE = `
  import { writeFileSync } from 'node:fs';
  import { pathToFileURL } from 'node:url';
  const [module, folder, resultFile, method, text] = process.argv.slice(2);
  const store = (await import(pathToFileURL(module))).openSecretStore(folder);
  const result = await store[method](text).then((value) => ({ value }), (error) => ({ error: error.message }));
  writeFileSync(resultFile, JSON.stringify({ ...result, platform: process.platform, warning: store.warning() }));
`;

describeWith('Wine', findProgram('wine'), 'secrets with Windows Node under Wine', () => {
  let wine: ReturnType<typeof startWine>;
  let folder: string;
  let sidecar: string;

  beforeAll(() => {
    wine = startWine();
    wine.prepare();
    folder = join(wine.home, 'companion');
    sidecar = join(folder, 'pairing.secret');
    writeFileSync(join(wine.home, 'call.mjs'), CALL_STORE);
  });
  afterAll(() => wine?.stop());

  /** Each call is a new Windows process. */
  function call(...args) {
    const resultFile = join(wine.home, 'result.json');
    const paths = [join(wine.home, 'call.mjs'), distPath('companion/secrets/index.js'), folder, resultFile];
    wine.runNode(...paths.map(windowsPath), ...args);
    return JSON.parse(readFileSync(resultFile, 'utf8'));
  }

  test('C8 the DPAPI sidecar holds no plain text, round-trips, and is cleared', () => {
    call('write', 'an earlier pairing');
    expect(call('write', SECRET)).toEqual({ platform: 'win32', warning: null });
    expect(readdirSync(folder)).toEqual(['pairing.secret']);
    const [protection, data] = readFileSync(sidecar, 'utf8').split('\n');
    expect(protection).toBe('dpapi');
    expect(data + Buffer.from(data, 'base64')).not.toContain(SECRET);
    expect(call('read').value).toBe(SECRET);
    call('clear');
    expect(readdirSync(folder)).toEqual([]);
  });

  test('C8 an altered or unprotected sidecar is refused', () => {
    call('write', SECRET);
    const blob = Buffer.from(readFileSync(sidecar, 'utf8').split('\n')[1], 'base64');
    blob[blob.length - 1] ^= 1;
    writeFileSync(sidecar, `dpapi\n${blob.toString('base64')}`);
    expect(call('read').error).toContain('cannot be read');
    writeFileSync(sidecar, `plain\n${SECRET}`);
    expect(call('read').error).toContain('not protected by DPAPI');
  });
});
