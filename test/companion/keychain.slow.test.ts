// The desktop's own stores on Linux: the Secret Service for secrets, and Chromium's database for trust.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { openSecretStore } from '../../src/companion/secrets/index.ts';
import { openLocalTrust } from '../../src/companion/trust/index.ts';
import { launchChromium } from '../support/chromium.ts';
import { describeWith, findProgram } from '../support/programs.ts';

const SECRET = 'credential-of-the-pairing';
const onLinux = (...programs) => process.platform === 'linux' && programs.every((program) => findProgram(program));
let home: string;
let folder: string;
let env: NodeJS.ProcessEnv;
const daemons = [];

beforeEach(() => {
  home = mkdtempSync(join(tmpdir(), 'subrosa-desktop-'));
  folder = join(home, 'companion');
  env = {
    PATH: process.env.PATH,
    HOME: home,
    XDG_RUNTIME_DIR: home,
    DBUS_SESSION_BUS_ADDRESS: `unix:path=${home}/bus`,
  };
  for (const [name, value] of Object.entries({ ...env, XDG_DATA_HOME: undefined })) vi.stubEnv(name, value);
});
afterEach(async () => {
  for (const daemon of daemons.splice(0).reverse()) await stop(daemon);
  vi.unstubAllEnvs();
  rmSync(home, { recursive: true });
});

async function stop(daemon) {
  if (daemon.kill('SIGKILL')) await once(daemon, 'exit');
}

/** A session bus that can start no service by itself. */
async function startBus() {
  const policy =
    '<policy context="default"><allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/></policy>';
  writeFileSync(
    join(home, 'bus.conf'),
    `<busconfig><listen>${env.DBUS_SESSION_BUS_ADDRESS}</listen>${policy}</busconfig>`,
  );
  const bus = spawn('dbus-daemon', [`--config-file=${home}/bus.conf`, '--print-address'], { env });
  daemons.push(bus);
  await once(bus.stdout, 'data');
  return bus;
}

async function startKeyring({ locked = false } = {}) {
  const args = ['--foreground', '--components=secrets', ...(locked ? [] : ['--unlock'])];
  const keyring = spawn('gnome-keyring-daemon', args, { env, stdio: ['pipe', 'ignore', 'ignore'] });
  daemons.push(keyring);
  keyring.stdin.end(locked ? undefined : 'login password');
  const ping = ['--print-reply', '--dest=org.freedesktop.secrets', '/', 'org.freedesktop.DBus.Peer.Ping'];
  await vi.waitUntil(() => spawnSync('dbus-send', ping, { env }).status === 0, { timeout: 60_000 });
  return keyring;
}

describeWith('gnome-keyring and D-Bus', onLinux('gnome-keyring-daemon', 'dbus-daemon'), 'secrets in a keychain', () => {
  const sidecar = () => join(folder, 'pairing.secret');
  const readAfresh = () => openSecretStore(folder).read();

  test('C21 the sidecar is unreadable, outlives a restart of the keychain, and is useless once cleared', async () => {
    await startBus();
    const keyring = await startKeyring();
    const store = openSecretStore(folder);
    await store.write(SECRET);
    const sealed = readFileSync(sidecar(), 'utf8');
    expect(sealed).toMatch(/^keychain\n[\w.-]+$/);
    expect([sealed, ...sealed.split('.').map((part) => Buffer.from(part, 'base64url'))].join()).not.toContain(SECRET);
    expect([statSync(sidecar()).mode & 0o777, store.warning()]).toEqual([0o600, null]);

    await stop(keyring);
    await startKeyring();
    expect(await readAfresh()).toBe(SECRET);

    cpSync(folder, join(home, 'copy'), { recursive: true });
    await expect(openSecretStore(join(home, 'copy')).read()).rejects.toThrow('no longer in the keychain');
    writeFileSync(sidecar(), sealed.replace(/\.[\w-]+$/, `.${'A'.repeat(22)}`));
    await expect(readAfresh()).rejects.toThrow('decryption');

    await store.clear();
    writeFileSync(sidecar(), sealed);
    await expect(readAfresh()).rejects.toThrow('no longer in the keychain');
  });

  test('C21 a plain sidecar is encrypted once there is a keychain, and stays so when that goes away', async () => {
    await startBus();
    const store = openSecretStore(folder);
    await store.write(SECRET);
    expect(store.warning()).toContain('not encrypted');
    const keyring = await startKeyring();
    await store.write(SECRET);
    await stop(keyring);
    await store.write(SECRET);
    expect(readFileSync(sidecar(), 'utf8')).not.toContain(SECRET);
    expect(store.warning()).toBeNull();
  });

  test('C21 a locked or stuck keychain gives an error, and loses nothing', async () => {
    const bus = await startBus();
    const keyring = await startKeyring();
    await openSecretStore(folder).write(SECRET);
    await stop(keyring);

    const locked = await startKeyring({ locked: true });
    await expect(readAfresh()).rejects.toThrow('locked or not running');
    await stop(locked);
    await startKeyring();

    bus.kill('SIGSTOP');
    await expect(readAfresh()).rejects.toThrow('did not answer');
    bus.kill('SIGCONT');
    expect(await readAfresh()).toBe(SECRET);
  });
});

describeWith('Chromium and certutil', onLinux('chromium', 'certutil'), 'trust in Chromium', () => {
  async function visit(port, hosts = ['127.0.0.1']) {
    const browser = await launchChromium([], env);
    const results = [];
    for (const host of hosts) {
      const page = await browser.newPage();
      const loaded = page.goto(`https://${host}:${port}/`).then(() => page.innerText('body'));
      results.push(await loaded.catch((error) => /ERR_\w+/.exec(error.message)?.[0]));
    }
    await browser.close();
    return results;
  }

  test('C12 Chromium loads a page from loopback only while the certificate is trusted', async () => {
    const trust = openLocalTrust(folder);
    const server = createServer(await trust.certificate(), (_, response) => response.end('reached'));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close());
    const { port } = server.address();

    expect(await visit(port)).toEqual(['ERR_CERT_AUTHORITY_INVALID']);
    await trust.repair();
    expect(await visit(port, ['127.0.0.1', 'localhost'])).toEqual(['reached', 'reached']);
    await trust.uninstall();
    expect(await visit(port)).toEqual(['ERR_CERT_AUTHORITY_INVALID']);
  });
});
