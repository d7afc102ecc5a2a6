import type { Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from 'vitest';
import { button, chooseFiles, describeInBrowser, expectAccessible, expectText, signIn } from '../../support/browser.ts';
import { type Client, fixture } from '../../support/client.ts';
import { deleteEveryMeeting } from '../../support/lifetimes.ts';
import { OWNER, startServer, type TestServer } from '../../support/server.ts';
import { FaultyProxy } from '../proxy.ts';

const KIB = 1024;

/** A spoken sentence after 2 MiB of padding, so that it is heard only if the pieces land in the right places. */
function paddedWav(filler) {
  const wav = fixture('sentence.wav');
  const junk = Buffer.alloc(2048 * KIB, filler);
  junk.write('JUNK');
  junk.writeUInt32LE(junk.length - 8, 4);
  const padded = Buffer.concat([wav.subarray(0, 12), junk, wav.subarray(12)]);
  padded.writeUInt32LE(padded.length - 8, 4);
  return padded;
}

describeInBrowser('work that is interrupted', (openPage) => {
  let proxy: FaultyProxy;
  let server: TestServer;
  let owner: Client;
  let page: Page;

  const row = (title) => page.getByRole('listitem').filter({ hasText: title });
  const recordings = async (title) =>
    (await owner.get('/recordings')).body.items.filter((item) => item.title === title);

  async function endBrowserSession() {
    const [{ value }] = await page.context().cookies();
    await server.client({ cookie: value }).post('/login/logout');
    repairProxy();
    await page.getByRole('dialog').waitFor();
  }

  /** Starts an upload of which only the first part gets through. */
  async function uploadPart(title) {
    proxy.faultFor = ({ offset, length }) => (offset > 0 ? 'badGateway' : length > 1100 * KIB && 'tooLarge');
    await chooseFiles(page, 'Import', { [`${title}.wav`]: paddedWav(title) });
    await expectText(row(title)).toContain('Reconnecting');
  }

  function repairProxy() {
    proxy.faultFor = () => undefined;
    proxy.stored = [];
  }

  function expectUploaded(title) {
    return expect.poll(async () => (await recordings(title))[0]?.status).toMatch(/queued|processing|ready/);
  }

  async function expectTranscribed(title) {
    await expectText(row(title)).toContain('Speaker 1');
    const [{ id }, ...duplicates] = await recordings(title);
    const words = ({ segments }) => segments.flatMap(({ text }) => text.toLowerCase().match(/\w+/g));
    expect(words(await owner.transcript(id))).toEqual(words(JSON.parse(fixture('sentence.json'))));
    expect(duplicates).toEqual([]);
  }

  beforeAll(async () => {
    proxy = await new FaultyProxy().listen();
    server = await startServer({ SUBROSA_TLS: 'off', WEB_APP_URL: proxy.url });
    proxy.serverPort = server.port;
    owner = await server.setUp();
  });
  beforeEach(async () => {
    repairProxy();
    page = await openPage(proxy.url, await server.client().signIn(OWNER));
  });
  afterEach(async () => {
    await page.context().close();
    await deleteEveryMeeting(owner);
  });
  afterAll(() => {
    proxy?.close();
    return server?.stop();
  });

  test('an upload gets through a body limit, resets, lost answers and 502s while the user is on another screen', async () => {
    const faults = ['reset', 'reset', undefined, 'lostAnswer', 'lostAnswer', undefined, 'badGateway'];
    proxy.faultFor = ({ length }) => (length > 1000 * KIB ? 'tooLarge' : faults.shift());
    await chooseFiles(page, 'Import', { 'rough.wav': paddedWav('rough') });
    await page.getByRole('link', { name: 'Settings' }).click();
    await expectUploaded('rough');
    expect(faults).toEqual([]);
    await page.getByRole('link', { name: 'Meetings' }).click();
    await expectTranscribed('rough');
  });

  test('a stalled piece is sent again, and Cancel removes the meeting', async () => {
    let attempts = 0;
    proxy.faultFor = () => ++attempts && 'stall';
    await page.clock.install();
    await chooseFiles(page, 'Import', { 'stalled.wav': fixture('sentence.wav') });
    await expectText(row('stalled')).toContain('Uploading');
    await expect.poll(() => page.clock.fastForward(10_000).then(() => attempts)).toBeGreaterThan(1);
    await button(row('stalled'), 'Cancel').click();
    await expect.poll(() => recordings('stalled')).toEqual([]);
    await expect.poll(() => row('stalled').count()).toBe(0);
  });

  test('a reload warns, and then the same file, and no other, resumes from where it stopped', async () => {
    await uploadPart('resumed');
    const [{ length: storedBytes }] = proxy.stored;
    const warnings = [];
    page.on('dialog', (dialog) => warnings.push(dialog.type()) && dialog.accept());
    await page.reload();
    expect(warnings).toEqual(['beforeunload']);
    await expectText(row('resumed')).toContain('Upload interrupted');
    repairProxy();

    await chooseFiles(page, 'Resume', { 'resumed.wav': paddedWav('other') });
    await expectText(page.getByRole('alert')).toContain('not the file this upload began with');
    await button(page, 'Resume').waitFor();
    expect(proxy.stored).toEqual([]);

    const dataTransfer = await page.evaluateHandle((base64) => {
      const transfer = new DataTransfer();
      const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
      transfer.items.add(new File([bytes], 'resumed.wav'));
      return transfer;
    }, paddedWav('resumed').toString('base64'));
    await page.dispatchEvent('body', 'drop', { dataTransfer });
    await expectTranscribed('resumed');
    expect(proxy.stored.filter(({ length }) => length > 32 * KIB).map(({ offset }) => offset)).toEqual([storedBytes]);
  });

  test('when the session ends, signing in again keeps the typing and the upload', async () => {
    await uploadPart('patient');
    await page.getByRole('link', { name: 'patient' }).click();
    await button(page, 'patient').click();
    await page.keyboard.type('Half a ti');
    await endBrowserSession();
    await expectAccessible(page);
    await signIn(page.getByRole('dialog'), OWNER);
    await page.getByRole('dialog').waitFor({ state: 'detached' });
    await page.locator('input:focus').waitFor();

    await page.keyboard.type('tle\n');
    await expectUploaded('Half a title');
  });

  test('when someone else signs in there, nothing of the first user is left or sent', async () => {
    const other = await owner.addUser();
    await uploadPart('private');
    await endBrowserSession();
    let piecesSent = 0;
    proxy.faultFor = () => void piecesSent++;
    await signIn(page.getByRole('dialog'), other.credentials);
    await expectText(page.getByRole('main')).toContain('Bring in your first meeting');
    expect(await page.locator('body').innerText()).not.toMatch(/private|upload/i);
    expect(piecesSent).toBe(0);
  });

  test('a long transcript lands on a far moment, and stays where the user scrolls it', async () => {
    const id = await owner.upload(fixture('dialogue.opus'));
    await owner.processed(id);
    server.sql('delete from segments where recording_id = ?', id);
    // Many short lines, so that playback runs through screens of them within the fixture's length.
    server.sql(
      `with recursive lines(n) as (select 0 union all select n + 1 from lines where n < 149)
       insert into segments (recording_id, speaker_id, start, "end", text)
       select ?, n % 2, n / 10.0, (n + 1) / 10.0, 'Line ' || n from lines`,
      id,
    );
    const current = page.locator('[aria-current="true"]');
    const isCurrentInView = () =>
      page.evaluate(() => {
        const top = document.querySelector('[aria-current="true"]')?.getBoundingClientRect().top;
        return top > 0 && top < innerHeight;
      });
    const lineAtPlayhead = () => page.locator('audio').evaluate((audio) => audio.currentTime * 10);

    await page.goto(`${proxy.url}/meetings/${id}?t=6`);
    await expectText(current).toBe('Line 60');
    await expect.poll(isCurrentInView).toBe(true);
    expect(await page.getByText(/^Line/).count()).toBeLessThan(100);

    await page.locator('audio').evaluate((audio) => Object.assign(audio, { loop: true }));
    await button(page, 'Play').click();
    await page.mouse.wheel(0, -100_000);
    await button(page, 'Follow playback').waitFor();
    await expect.poll(() => page.evaluate(() => scrollY)).toBe(0);
    const line = await lineAtPlayhead();
    await expect.poll(async () => Math.abs((await lineAtPlayhead()) - line)).toBeGreaterThan(5);
    expect(await page.evaluate(() => scrollY)).toBe(0);

    await button(page, 'Follow playback').click();
    await expect.poll(isCurrentInView).toBe(true);
  });
});
