import { execFileSync, spawnSync } from 'node:child_process';
import { generateKeyPairSync } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { openLocalTrust } from '../../src/companion/trust/index.ts';
import type { LocalTrust } from '../../src/companion/trust/types.ts';
import { describeWith, findProgram } from '../support/programs.ts';

// The same issuing code, but in this process, where the clock can be set.
vi.mock('../../src/companion/trust/issue-in-child.ts', async () => ({
  issueInChild: (await import('../../src/companion/trust/issue.ts')).issueLocalCertificate,
}));

const CHROMIUM = '.pki/nssdb';
const DAY_MS = 86_400_000;
let home: string;
let trust: LocalTrust;

const tls = (name) => join(home, 'companion/tls', name);
const certutil = (database, ...args) =>
  execFileSync('certutil', [...args, '-d', `sql:${join(home, database)}`], { encoding: 'utf8' });
const entriesIn = (database) => certutil(database, '-L').match(/^Subrosa Companion \w+/gm) ?? [];

/** NSS's own verdict on the present leaf. */
function accepts(database) {
  const args = ['-pp', '-u', '1', '-d', `sql:${join(home, database)}`, '-a', tls('cert.pem')];
  return spawnSync('vfychain', args).status === 0;
}

function makeFirefoxProfile(root, listedAs = 'a1.default') {
  const profile = join(root, 'a1.default');
  mkdirSync(join(home, profile), { recursive: true });
  writeFileSync(join(home, root, 'profiles.ini'), `[Profile0]\r\nPath=${listedAs}\r\n[Profile1]\nPath=gone\n`);
  return profile;
}

async function repairDaysAgo(days) {
  vi.setSystemTime(Date.now() - days * DAY_MS);
  await trust.repair();
  vi.useRealTimers();
}

async function expectRepairToReplace() {
  expect(await trust.repair()).toContain('Made a new local certificate.');
  expect(await trust.findFault()).toBeNull();
  expect((await trust.certificate()).cert).toBe(readFileSync(tls('cert.pem'), 'utf8'));
  expect(accepts(CHROMIUM)).toBe(true);
  expect(entriesIn(CHROMIUM)).toHaveLength(1);
}

describeWith('certutil', process.platform === 'linux' && findProgram('certutil'), 'trust on Linux', () => {
  beforeEach(() => {
    home = mkdtempSync(join(tmpdir(), 'subrosa trust-'));
    vi.stubEnv('HOME', home);
    vi.stubEnv('XDG_DATA_HOME', undefined);
    vi.stubEnv('XDG_CONFIG_HOME', undefined);
    trust = openLocalTrust(join(home, 'companion'));
  });
  afterEach(() => {
    vi.useRealTimers();
    vi.unstubAllEnvs();
    rmSync(home, { recursive: true });
  });

  test('C12 nothing but repair touches a trust store', async () => {
    expect(await trust.findFault()).toContain('missing');
    expect(readdirSync(home)).toEqual([]);
    await trust.certificate();
    expect(await trust.findFault()).toContain('not trusted');
    expect(readdirSync(home)).toEqual(['companion']);
  });

  test.each([
    ['deleted', ['-D']],
    ['distrusted', ['-M', '-t', ',,']],
  ])('C12 repair puts back a %s entry, and keeps the certificate', async (_, change) => {
    const before = await trust.certificate();
    await trust.repair();
    certutil(CHROMIUM, ...change, '-n', entriesIn(CHROMIUM)[0]);
    expect(accepts(CHROMIUM)).toBe(false);
    expect(await trust.findFault()).toContain('not trusted');
    await trust.repair();
    expect(accepts(CHROMIUM)).toBe(true);
    expect(await trust.repair()).toEqual([expect.stringContaining('Nothing needed repair')]);
    expect(await trust.certificate()).toEqual(before);
  });

  const otherKey = generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey.export({
    type: 'pkcs8',
    format: 'pem',
  });
  test.each([
    ['a damaged CA', () => writeFileSync(tls('ca.pem'), 'rubbish')],
    ['a lost leaf', () => rmSync(tls('cert.pem'))],
    ['a key that does not fit', () => writeFileSync(tls('key.pem'), otherKey)],
  ])('C12 repair mends %s, and removes the old entry', async (_, damage) => {
    await trust.repair();
    damage();
    expect(await trust.certificate()).toBeNull();
    expect(await trust.findFault()).toContain('damaged');
    await expectRepairToReplace();
  });

  test('C12 repair replaces an expired certificate', async () => {
    await repairDaysAgo(826);
    expect(await trust.certificate()).toBeNull();
    expect(await trust.findFault()).toContain('expired');
    await expectRepairToReplace();
  });

  test('C12 repair replaces a certificate that still works but will soon expire', async () => {
    await repairDaysAgo(810);
    expect(await trust.findFault()).toBeNull();
    await expectRepairToReplace();
  });

  test('C12 repair reaches the newer database, snap and flatpak, past one that is broken', async () => {
    const databases = ['snap/chromium/current/.pki/nssdb', '.var/app/org.chromium.Chromium/data/pki/nssdb'];
    const broken = join(home, '.local/share/pki/nssdb');
    for (const folder of [broken, join(home, 'snap/chromium/current'), join(home, databases[1])]) {
      mkdirSync(folder, { recursive: true });
    }
    writeFileSync(join(broken, 'cert9.db'), 'not a database');
    expect(await trust.repair()).toContainEqual(expect.stringMatching(/^Could not change .*\.local\/share/));
    expect(databases.map(accepts)).toEqual([true, true]);
    expect(await trust.findFault()).toContain(broken);
    expect(existsSync(join(home, CHROMIUM))).toBe(false);
  });

  test('C12 without certutil, repair names the package', async () => {
    vi.stubEnv('PATH', home);
    expect(await trust.repair()).toContainEqual(expect.stringContaining('libnss3-tools'));
    expect(await trust.findFault()).not.toBeNull();
  });

  test('C5 Firefox is untouched until it is enabled, and the user is told what is left', async () => {
    const snap = 'snap/firefox/common/.mozilla/firefox';
    const profiles = [makeFirefoxProfile('.mozilla/firefox'), makeFirefoxProfile(snap, join(home, snap, 'a1.default'))];
    await trust.repair();
    expect(await trust.findFault()).toBeNull();
    expect(profiles.flatMap((profile) => readdirSync(join(home, profile)))).toEqual([]);
    expect((await trust.enableFirefox()).at(-1)).toMatch(/Restart Firefox, then .* fresh code/);
    expect(profiles.map(accepts)).toEqual([true, true]);
  });

  test('C5 once enabled, Firefox is repaired and uninstalled with the rest', async () => {
    const profile = makeFirefoxProfile('.mozilla/firefox');
    await trust.enableFirefox();
    rmSync(tls(''), { recursive: true });
    trust = openLocalTrust(join(home, 'companion'));
    await trust.repair();
    expect([accepts(profile), entriesIn(profile).length]).toEqual([true, 1]);
    await trust.uninstall();
    expect([entriesIn(CHROMIUM), entriesIn(profile), readdirSync(join(home, 'companion'))]).toEqual([[], [], []]);
  });

  test('C5 with no profile, or one under a primary password, the user is told what to do', async () => {
    expect(await trust.enableFirefox()).toEqual([expect.stringContaining('Start Firefox once')]);
    const profile = makeFirefoxProfile('.mozilla/firefox');
    writeFileSync(join(home, 'password'), 'a primary password');
    certutil(profile, '-N', '-f', join(home, 'password'));
    expect(await trust.enableFirefox()).toContainEqual(expect.stringContaining(`import ${tls('ca.pem')} yourself`));
  });

  test('uninstall leaves the entries of others', async () => {
    await openLocalTrust(join(home, 'other')).repair();
    const others = entriesIn(CHROMIUM);
    await trust.repair();
    await trust.uninstall();
    expect(entriesIn(CHROMIUM)).toEqual([others[0]]);
  });
});
