import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from 'vitest';
import { drawIcon } from '../../src/companion/tray/icons.ts';
import { TestCompanion } from '../support/companion.ts';
import { childrenOf, stillRunning } from '../support/processes.ts';
import { describeWith, findProgram } from '../support/programs.ts';
import { startPulse } from '../support/pulse.ts';
import { startServer, temporaryFolder } from '../support/server.ts';
import { STORY, step } from '../support/step.ts';

const PROGRAMS = ['Xvfb', 'dbus-daemon', 'gdbus', 'zenity', 'pulseaudio', 'parec'];
const ITEM = '/org/ayatana/NotificationItem/systray';
const ICON_QUERY = ['org.freedesktop.DBus.Properties.Get', 'org.kde.StatusNotifierItem', 'IconName'];
const ICONS = ['idle', 'attention', 'recording', 'paused'].map((name) => ({ name, image: drawIcon(name) }));
const SOON = { timeout: 15_000, interval: 100 };

/** A screen and a session bus that starts no services. */
async function startDesktop() {
  const folder = temporaryFolder();
  const policy =
    '<policy context="default"><allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy>';
  writeFileSync(join(folder, 'bus.conf'), `<busconfig><listen>unix:path=${folder}/bus</listen>${policy}</busconfig>`);
  const options = { stdio: ['ignore', 'pipe', 'ignore'] };
  const daemons = [
    spawn('Xvfb', ['-displayfd', '1', '-nolisten', 'tcp', '-noreset'], options),
    spawn('dbus-daemon', [`--config-file=${folder}/bus.conf`, '--print-address'], options),
  ];
  const [display, bus] = await Promise.all(daemons.map(async ({ stdout }) => `${await once(stdout, 'data')}`.trim()));
  function stop() {
    for (const daemon of daemons) daemon.kill();
    rmSync(folder, { recursive: true, force: true });
  }
  return { env: { DISPLAY: `:${display}`, DBUS_SESSION_BUS_ADDRESS: bus }, stop };
}

/** Reads and clicks the tray over D-Bus, as a panel does. */
function panelOn(bus) {
  async function call(destination, path, method, ...args) {
    const target = [`--address=${bus}`, `--dest=${destination}`, `--object-path=${path}`, `--method=${method}`];
    const env = { PATH: process.env.PATH, LC_ALL: 'C.UTF-8' };
    return (await promisify(execFile)('gdbus', ['call', '--timeout=2', ...target, '--', ...args], { env })).stdout;
  }
  async function findTray() {
    const names = await call('org.freedesktop.DBus', '/', 'org.freedesktop.DBus.ListNames');
    const probe = (name) => call(name, ITEM, ...ICON_QUERY).then(() => name);
    return Promise.any(names.match(/:\d+\.\d+/g).map(probe));
  }
  let tray;
  async function callTray(...request) {
    tray ??= await findTray();
    return call(tray, ...request).catch((error) => {
      tray = undefined;
      throw error;
    });
  }
  async function rows() {
    const layout = await callTray(`${ITEM}/Menu`, 'com.canonical.dbusmenu.GetLayout', '0', '-1', '[]');
    return [...layout.matchAll(/\((\d+), \{([^}]*'label': <'([^}]*?)'>[^}]*)\}/g)]
      .filter(([, , properties]) => !properties.includes("'visible': <false>"))
      .map(([, id, properties, title]) => ({ id, title, isEnabled: !properties.includes("'enabled': <false>") }));
  }
  return {
    titles: async () => (await rows()).map(({ title }) => title),
    async click(wanted) {
      const { id } = await vi.waitFor(async () => {
        const row = (await rows()).find(({ title, isEnabled }) => isEnabled && title.includes(wanted));
        if (!row) throw new Error(`The menu does not offer "${wanted}".`);
        return row;
      }, SOON);
      await callTray(`${ITEM}/Menu`, 'com.canonical.dbusmenu.Event', id, 'clicked', '<0>', '0');
    },
    async icon() {
      const shown = readFileSync(/'(.*)'/.exec(await callTray(ITEM, ...ICON_QUERY))[1]);
      return ICONS.find(({ image }) => image.equals(shown))?.name;
    },
  };
}

const isPossible = process.arch === 'x64' && PROGRAMS.every((name) => findProgram(name));
describeWith(PROGRAMS.join(', '), isPossible, 'the real tray', () => {
  let desktop;
  let pulse;
  let server;
  let owner;
  let companion;
  let panel;
  const children = (name) => childrenOf(companion.process.pid).filter(({ command }) => command.includes(name));
  const status = () => companion.actions.status();

  beforeAll(async () => {
    [desktop, pulse, server] = await Promise.all([startDesktop(), startPulse(), startServer()]);
    owner = await server.setUp();
    panel = panelOn(desktop.env.DBUS_SESSION_BUS_ADDRESS);
    companion = await TestCompanion.create({ ...pulse.env, ...desktop.env, FIRST_RUN_PASSWORD: 'not-for-the-tray' });
    await companion.start([]);
  });

  afterAll(async () => {
    await companion?.stop();
    await Promise.all([desktop, pulse, server].map((part) => part?.stop()));
  });

  it('C3 C4 takes a user from consent, through pairing and recording, to Quit', STORY, async () => {
    await step('asks for consent by dialog, and takes a closed one for no answer', async () => {
      await expect.poll(() => children('Make your browser trust it?'), SOON).toHaveLength(1);
      process.kill(children('zenity')[0].pid);
      await expect.poll(() => companion.output, SOON).toContain('No browser was changed');
      expect((await status()).is_first_run).toBe(true);
    });

    await step('pairs with the code in its menu, and shows with whom', async () => {
      await panel.click('Start Pairing');
      await expect.poll(() => children('zenity'), SOON).toHaveLength(1);
      const first = (await status()).pairing_code;
      await panel.click('Generate New Pairing Code');
      await expect.poll(async () => (await status()).pairing_code, SOON).not.toBe(first);
      const code = (await status()).pairing_code;
      await expect.poll(panel.titles, SOON).toContain(`Pairing Code: ${code}`);

      expect((await companion.submitCode(owner, code)).status).toBe(200);
      await expect.poll(panel.titles, SOON).toContain(`Paired with ${server.origin} as owner`);
      expect(companion.output).toContain(`Paired with ${server.origin} as owner`);
      expect(companion.output).not.toContain(code);
    });

    await step('gives the tray program no secret', () => {
      const environment = readFileSync(`/proc/${children('tray_linux')[0].pid}/environ`, 'utf8');
      expect(environment).toContain('DISPLAY=');
      expect(environment).not.toContain('not-for-the-tray');
    });

    await step('chooses devices by menu and by command', async () => {
      await panel.click('○ ');
      await expect.poll(async () => (await status()).devices, SOON).not.toEqual({ mic: null, system: null });
      expect((await companion.command('devices', '--mic', 'absent')).stderr).toContain('no --mic device "absent"');
      expect((await companion.command('devices', 'default')).stdout).toContain('* default');
      expect((await status()).devices).toEqual({ mic: null, system: null });
    });

    await step('shows a recording in its icon, also after the tray program is killed', async () => {
      await panel.click('Start Recording');
      await expect.poll(panel.icon, SOON).toBe('recording');
      await panel.click('Pause');
      await expect.poll(panel.icon, SOON).toBe('paused');
      await panel.click('Resume');
      await expect.poll(panel.icon, SOON).toBe('recording');

      process.kill(children('tray_linux')[0].pid, 'SIGKILL');
      await expect.poll(panel.icon, SOON).toBe('recording');
      await panel.click('Stop');
      await expect.poll(panel.icon, SOON).toMatch(/idle|attention/);
      expect((await status()).recording).toBeNull();
    });

    await step('leaves no process after Quit, and no tray after a crash', async () => {
      const started = children('');
      await panel.click('Quit');
      expect(await companion.exited).toEqual([0, null]);
      await expect.poll(() => stillRunning(started), SOON).toEqual([]);

      await companion.start([]);
      await expect.poll(panel.titles, SOON).toContain('Quit');
      const [trays, dialogs] = [children('tray_linux'), children('zenity')];
      onTestFinished(() => {
        for (const { pid } of stillRunning([...trays, ...dialogs])) process.kill(pid, 'SIGKILL');
      });
      await companion.kill('SIGKILL');
      await expect.poll(() => stillRunning(trays), SOON).toEqual([]);
    });
  });
});
