import { once } from 'node:events';
import { readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, onTestFailed, onTestFinished, test } from 'vitest';
import { button, describeWithChromium, expectAccessible, expectText, strictChromium } from '../support/browser.ts';
import { TestCompanion } from '../support/companion.ts';
import { sharedServer } from '../support/lifetimes.ts';
import { describeWithPulse, startPulse } from '../support/pulse.ts';
import { dialoguePcm, sentencePcm } from '../support/spoken.ts';

const REPAIR = 'Open Settings to Repair';

/** Chromium's own record of its network: every event, and the bytes of each socket and response, decrypted. */
function trafficIn(netLog) {
  const text = readFileSync(netLog, 'utf8');
  const streams = {};
  for (const { source, type, params } of JSON.parse(text).events) {
    if (typeof params?.bytes !== 'string') continue;
    const key = `${source.id} ${type}`;
    streams[key] = (streams[key] ?? '') + Buffer.from(params.bytes, 'base64').toString('latin1');
  }
  return [text, ...Object.values(streams)].join('\n');
}

/** Runs in a page: all that it can learn of a port by asking. */
async function probe(port) {
  const url = `https://127.0.0.1:${port}`;
  const fetched = (path, options) =>
    fetch(url + path, options).then(({ type, status }) => `answer: ${type} ${status}`, String);
  const json = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{}' };
  return {
    cors: await fetched('/status'),
    noCors: await fetched('/status', { mode: 'no-cors' }),
    withToken: await fetched('/status', { headers: { authorization: 'Bearer wrong' } }),
    start: await fetched('/start', { method: 'POST', mode: 'no-cors' }),
    pair: await fetched('/pair/complete', json),
    pairNoCors: await fetched('/pair/complete', { method: 'POST', mode: 'no-cors', body: '{}' }),
    image: await Object.assign(new Image(), { src: `${url}/favicon.ico` })
      .decode()
      .then(() => 'answer', String),
    socket: await new Promise((done) => {
      const socket = new WebSocket(`wss://127.0.0.1:${port}/`);
      socket.onopen = () => done('answer');
      socket.onclose = ({ code, reason, wasClean }) => done(`${code} ${reason} ${wasClean}`);
    }),
  };
}

describeWithChromium('the Companion, from Chromium', () =>
  describeWithPulse('with sound', () => {
    const shared = sharedServer();
    let pulse;
    let companion;
    let user;

    const computers = (page) => page.getByRole('region', { name: 'Paired computers' });
    const indicator = (page) => page.getByRole('region', { name: 'Companion recorder' });
    const follow = (page, name) => page.getByRole('link', { name, exact: true }).click();

    async function openSettings(home = companion.home, args = []) {
      const page = await (await strictChromium(home, user, args)).newPage();
      await page.goto(`${shared.server.url}/settings/companion`);
      return page;
    }

    async function enterPairingCode(page, code) {
      if (!(await page.getByLabel('Port').isVisible())) await page.getByText('Use another port').click();
      await page.getByLabel('Port').fill(String(companion.port));
      await page.getByLabel('Pairing code').fill(code);
      await button(page, 'Pair').click();
    }

    async function pair(page, code) {
      await enterPairingCode(page, code ?? (await companion.actions.startPairing()));
      await expectText(computers(page)).toMatch(/Ready.*This computer/s);
    }

    async function press(page, name, outcome) {
      await button(page, name).click();
      await expectText(indicator(page)).toMatch(outcome);
    }

    beforeEach(async () => {
      pulse = await startPulse();
      companion = await TestCompanion.create(pulse.env);
      onTestFailed(() => console.error(companion.output));
      await companion.start();
      await companion.command('repair');
      user = await shared.owner.addUser();
    });
    afterEach(async () => {
      await companion?.stop();
      await pulse?.stop();
    });

    test('C4 C7 the whole way: pair, record from the page, stop, and read who said what', async () => {
      const page = await openSettings();
      const code = (await companion.actions.startPairing()).replace('-', '');
      await enterPairingCode(
        page,
        code.replace(/^./, (first) => (first === 'A' ? 'B' : 'A')),
      );
      await expectText(page.getByRole('alert')).toMatch(/code/);
      await expectAccessible(page);
      await pair(page, ` ${code.slice(0, 2)} ${code.slice(2, 4)}-${code.slice(4)} `.toLowerCase());

      await follow(page, 'Record');
      await page.getByLabel('Title').fill('Desktop call');
      await expectAccessible(page);
      await press(page, 'Start recording', /Recording/);
      const dialogue = await dialoguePcm();
      const level = (name) => expect.poll(() => page.getByRole('meter', { name }).evaluate(({ value }) => value));
      await Promise.all([pulse.play('mic', sentencePcm()), level('Microphone').toBeGreaterThan(0.5)]);
      const talking = pulse.play('system', dialogue);
      await level('Call audio').toBeGreaterThan(0.5);
      await page.reload();
      await page.getByLabel('Add a note').fill('Ask about the budget');
      await page.keyboard.press('Enter');
      await expectText(page.getByRole('log')).toMatch(/Monday morning.*Others.*budget/is);
      await expectAccessible(page);
      await page.getByLabel('Add a note').fill('Half a no');
      await talking;
      await button(page, 'Stop').click();

      await page.waitForURL('**/meetings/*');
      const { username } = user.credentials;
      const said = new RegExp(`${username}.*Monday morning.*Speaker 2.*budget.*Speaker 3.*kitchen`, 'is');
      await expectText(page.getByRole('region', { name: 'Transcript' })).toMatch(said);
      await expectText(page.getByRole('region', { name: 'Notes' })).toMatch(/Ask about the budget.*Half a no/s);
      await expectText(page.getByRole('heading', { level: 1 })).toBe('Desktop call');
      const { segments } = await user.transcript(page.url().split('/').at(-1));
      const ownWords = segments
        .filter(({ speaker }) => speaker === username)
        .map(({ text }) => text)
        .join(' ');
      expect(ownWords).toMatch(/meeting.*Monday morning/i);
      expect(ownWords).not.toMatch(/budget|kitchen/i);
    });

    test('C9 C18 all that the browser sends and receives holds neither the credential nor the control secret', async () => {
      const netLog = join(companion.home, 'net-log.json');
      const page = await openSettings(companion.home, [`--log-net-log=${netLog}`, '--net-log-capture-mode=Everything']);
      const answers = [page.waitForResponse('**/grants'), page.waitForResponse('**/local-tokens')];
      await pair(page);
      const [{ grant }, { token }] = await Promise.all(answers.map(async (answer) => (await answer).json()));
      await follow(page, 'Record');
      await press(page, 'Start recording', /Recording/);
      await press(page, 'Pause', /Paused/);
      await press(page, 'Resume', /Recording/);
      await press(page, 'Stop', /^$/);
      await page.context().browser().close();

      const traffic = trafficIn(netLog);
      const { credential, control_secret } = companion.secrets();
      const bodies = [`"grant":"${grant}"`, `"token":"${token}"`, '"pairing_code":', '"is_paused":true'];
      expect(bodies.filter((body) => !traffic.includes(body))).toEqual([]);
      for (const secret of [credential, control_secret]) {
        expect(secret.length).toBeGreaterThanOrEqual(32);
        expect(traffic.includes(secret)).toBe(false);
      }
    });

    test('C2 to a page on another origin, running and not running look the same, paired or not', async () => {
      const site = createServer((_request, response) => response.end('Another site')).listen(0, '127.0.0.1');
      onTestFinished(() => site.close());
      await once(site, 'listening');
      const app = await openSettings();
      const page = await app.context().newPage();
      await page.goto(`http://127.0.0.1:${site.address().port}`);
      const look = () => page.evaluate(probe, companion.port);

      const unpaired = await look();
      const code = await companion.actions.startPairing();
      // The one thing that C2 lets through shows that the probe can tell.
      expect((await look()).pair).toContain('answer');
      await pair(app, code);
      const paired = await look();
      await companion.kill();
      const notRunning = await look();

      expect(Object.values(notRunning).join()).not.toContain('answer');
      expect({ unpaired, paired }).toEqual({ unpaired: notRunning, paired: notRunning });
    });

    test('C2 the app leaves the local port alone for a user with no pairing, before one and after revoking it', async () => {
      const page = await openSettings();
      const origins = new Set();
      page.context().on('request', (request) => origins.add(new URL(request.url()).origin));
      async function originsOfATour() {
        origins.clear();
        await page.goto(`${shared.server.url}/record`);
        await button(page, 'Start recording').waitFor();
        await follow(page, 'Meetings');
        await follow(page, 'Settings');
        await follow(page, 'Companion');
        await expectText(computers(page)).toMatch(/No computer is paired|This computer/);
        return [...origins];
      }

      expect(await originsOfATour()).toEqual([shared.server.url]);
      await pair(page);
      expect(await originsOfATour()).toContain(`https://127.0.0.1:${companion.port}`);
      await page.getByRole('button', { name: /^Revoke / }).click();
      await button(page.getByRole('dialog'), 'Revoke').click();
      await expectText(computers(page)).toContain('No computer is paired');
      expect(await originsOfATour()).toEqual([shared.server.url]);
    });

    test('C3 a recording begun on the native side shows in a browser that did not pair, which can stop it', async () => {
      await companion.pair(user);
      const page = await openSettings();
      await companion.command('record', 'start');
      await expectText(indicator(page)).toContain('Recording');
      await follow(page, 'Meetings');
      await expectText(page.getByRole('listitem')).toContain('Being recorded');
      expect(await button(page, 'Finish now').count()).toBe(0);
      await press(page, 'Stop', /^$/);
      expect((await companion.control(user, 'status:read')).body.recording).toBeNull();
    });

    test('C3 the page follows a recording through an outage of the server, and keeps a note written meanwhile', async () => {
      const page = await openSettings();
      await pair(page);
      await follow(page, 'Record');
      await press(page, 'Start recording', /Recording/);
      await page.getByRole('switch').waitFor();
      await shared.server.kill();
      try {
        await page.getByLabel('Add a note').fill('Written in the outage');
        await page.keyboard.press('Enter');
        await expectText(page.getByRole('main')).toContain('a note has not reached the server yet');
        await press(page, 'Stop', /Recording/);
        await expectText(page.getByRole('alert')).toContain('stop from the Companion’s own menu');
      } finally {
        await shared.server.start();
      }
      await button(page, 'Dismiss').click();
      await press(page, 'Stop', /^$/);
      const meetings = async () => (await user.get('/recordings')).body.items;
      await expect.poll(meetings).toMatchObject([{ status: 'ready' }]);
      const [{ id }] = await meetings();
      const notes = async () => (await user.get(`/recordings/${id}/live-notes`)).body.items;
      await expect.poll(notes).toMatchObject([{ text: 'Written in the outage' }]);
    });

    test('C12 when the local link is broken, the page only says Open Settings to Repair', async () => {
      async function expectOnlyAdvice(page) {
        await computers(page).getByText(REPAIR, { exact: true }).waitFor();
        expect(
          await page
            .locator('a, button')
            .filter({ hasText: /repair/i })
            .count(),
        ).toBe(0);
      }
      const reported = () => expect.poll(async () => (await user.get('/companion/pairings')).body.items[0].state);
      const paired = await openSettings();
      await pair(paired);

      // This browser lacks the trust entry, which the Companion cannot know.
      const page = await openSettings(pulse.env.HOME);
      await page.evaluate(
        (kept) => void Object.assign(localStorage, kept),
        await paired.evaluate(() => ({ ...localStorage })),
      );
      await page.reload();
      await expectOnlyAdvice(page);
      await reported().toBe('ready');
      await expectAccessible(page);
      await follow(page, 'Record');
      await expectText(page.getByRole('note')).toBe(REPAIR);

      // This loss the Companion does notice, and reports through the server.
      await paired.context().browser().close();
      rmSync(join(companion.home, '.pki'), { recursive: true });
      await companion.restart();
      await reported().toBe('needs_repair');
      const broken = await openSettings();
      await expectOnlyAdvice(broken);

      await broken.context().browser().close();
      await companion.command('repair');
      await expectText(computers(await openSettings())).toMatch(/Ready.*This computer/s);
    });
  }),
);
