import { readFileSync } from 'node:fs';
import type { Page } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { button, chooseFiles, describeInBrowser, expectAccessible, expectText, signIn } from '../support/browser.ts';
import { fixture } from '../support/client.ts';
import { FIRST_RUN_PASSWORD, OWNER, startServer, type TestServer } from '../support/server.ts';
import { STORY, step } from '../support/step.ts';

const TITLE = 'Созвон 会议 (1)';
const MARKUP = '<img src=x onerror=alert(1)><b>&amp;</b>';

describeInBrowser('from setup to export', (openPage) => {
  const requests = [];
  let server: TestServer;
  let page: Page;

  const transcript = () => page.getByRole('region', { name: 'Transcript' });
  const currentSegment = () => transcript().locator('[aria-current]');
  const audioProperty = (name) => page.locator('audio').evaluate((audio, key) => audio[key], name);
  const goTo = (name) => page.getByRole('navigation').getByRole('link', { name }).click();
  const row = (text) => page.getByRole('listitem').filter({ hasText: text });

  async function rename(from, to) {
    await button(page, from).press('Enter');
    await page.keyboard.insertText(to);
    await page.keyboard.press('Enter');
    await button(page, to).waitFor();
  }

  beforeAll(async () => {
    server = await startServer({ FIRST_RUN_PASSWORD: undefined });
    page = await openPage(server.url);
    page.on('request', (request) => requests.push(request));
  });
  afterAll(() => server?.stop());

  test('B2 a newcomer’s first visit', STORY, async () => {
    await step('setup is locked, and says why, until the server has a FIRST_RUN_PASSWORD', async () => {
      await expectText(page.getByRole('main')).toMatch(/Setup is locked.*FIRST_RUN_PASSWORD/s);
      await server.restart({ FIRST_RUN_PASSWORD });
      await button(page, 'Check again').click();
      await expectText(page.getByRole('heading')).toBe('Set up Subrosa');
    });

    await step('setup refuses a wrong secret, and takes the right, non-ASCII one', async () => {
      await page.getByLabel('First-run password').fill('not the secret');
      await page.getByLabel('Username').fill(OWNER.username);
      await page.getByLabel('Password', { exact: true }).fill(OWNER.password);
      await page.getByLabel('Repeat password').fill(OWNER.password);
      await page.keyboard.press('Enter');
      await expectText(page.getByRole('alert')).toMatch(/first-run password|FIRST_RUN_PASSWORD/i);
      await expectAccessible(page);

      await page.getByLabel('First-run password').fill(FIRST_RUN_PASSWORD);
      await button(page, 'Create account').click();
      await expectText(page.getByRole('main')).toMatch(/up to 12 hours and 8 GiB.*Bring in your first meeting/s);
      await expectAccessible(page);
    });

    await step('the secret is sent only as the Bootstrap header of the setup call, and is stored nowhere', async () => {
      // Its ASCII start survives UTF-8, JSON and URL encoding.
      const trace = /first-run(.|%20)s/;
      const found = [];
      for (const request of requests) {
        const parts = { url: request.url(), body: request.postData(), ...(await request.allHeaders()) };
        const carriers = Object.entries(parts).filter(([, value]) => trace.test(value));
        found.push(...carriers.map(([part, value]) => [request.url(), part, value]));
      }
      const header = expect.stringMatching(/^Bootstrap first-run sÃ©cret /);
      expect(found).toEqual([[`${server.url}/api/v1/system/setup`, 'authorization', header]]);

      const stored = await page.context().storageState({ indexedDB: true });
      const inPage = await page.evaluate(() => [{ ...sessionStorage }, history.state, location.href]);
      expect(JSON.stringify([stored, inPage, await page.content()])).not.toMatch(trace);
    });

    await step('the sample meeting is transcribed, with its three speakers', async () => {
      await button(page, 'Try the sample meeting').click();
      await expectText(transcript()).toMatch(/good morning.*search page.*five customers.*monday morning/is);
      await page.getByRole('tab', { name: 'Speakers' }).click();
      expect(await page.getByRole('complementary', { name: 'Speakers' }).getByRole('listitem').count()).toBe(3);
    });

    await step('files imported together each end as a meeting or with a reason', async () => {
      await chooseFiles(page, 'Import', {
        [`${TITLE}.M4A`]: fixture('dialogue.opus'),
        'mute.mp4': fixture('media/no-audio.mp4'),
        'nothing.wav': Buffer.alloc(0),
      });
      await expectText(row('nothing.wav')).toContain('The file is empty.');
      await expectText(row('mute')).toMatch(/Not transcribed.*no (sound|audio)/);
      await expectText(row(TITLE)).toContain('Speaker 2');
      await expectAccessible(page);

      const [retried] = await Promise.all([page.waitForResponse('**/retry'), button(row('mute'), 'Retry').click()]);
      expect((await retried.json()).status).toMatch(/queued|processing/);
    });

    await step('the transcript has the right words under the right speakers', async () => {
      await page.getByRole('link', { name: TITLE }).click();
      await expectText(transcript()).toMatch(
        /Speaker 1.*budget for next year.*Speaker 2.*new kitchen.*Speaker 1.*numbers by Friday.*Speaker 2.*report tomorrow/is,
      );
      await expectText(page.getByRole('heading', { level: 1 })).toBe(TITLE);
    });

    await step('a click on the text seeks, and the highlight follows playback', async () => {
      await transcript()
        .getByText(/new kitchen/i)
        .click({ position: { x: 6, y: 10 } });
      await expect.poll(() => audioProperty('currentTime')).toBeCloseTo(3.7, 0);
      await button(page, 'Speed: 1×').click();
      await page.getByRole('menuitem', { name: '2×' }).click();
      await button(page, 'Play').click();
      await expectText(currentSegment()).toMatch(/good idea|Friday|of course|report/i);
      expect(await audioProperty('playbackRate')).toBe(2);
      await page.keyboard.press('k');
      await expect.poll(() => audioProperty('paused')).toBe(true);
      await expectAccessible(page);
    });

    await step('selecting text does not seek', async () => {
      const before = await audioProperty('currentTime');
      const { x, y } = await transcript()
        .getByText(/budget/i)
        .boundingBox();
      await page.mouse.move(x + 4, y + 12);
      await page.mouse.down();
      await page.mouse.move(x + 200, y + 12);
      await page.mouse.up();
      expect(await page.evaluate(() => String(getSelection()))).toMatch(/need to talk/i);
      expect(await audioProperty('currentTime')).toBe(before);
    });

    await step('a speaker is renamed by keyboard, and search lands on the moment under that name', async () => {
      await page.getByRole('tab', { name: 'Speakers' }).click();
      await rename('Speaker 2', 'Zoë');
      await expectText(transcript()).toMatch(/Zoë.*new kitchen/is);

      await page.keyboard.press('/');
      await page.getByRole('searchbox').fill('tomorrow');
      await expectText(page.locator('mark')).toMatch(/^tomorrow$/i);
      await expectAccessible(page);
      await page.getByRole('link', { name: /Zoë/ }).click();
      await expectText(currentSegment()).toMatch(/report tomorrow/i);
      await expect.poll(() => audioProperty('currentTime')).toBeGreaterThan(11);
    });

    for (const format of ['txt', 'md', 'srt', 'vtt', 'json']) {
      await step(`the ${format} export has the title for a name, and the words`, async () => {
        await button(page, 'Export').click();
        const item = page.getByRole('menuitem', { name: `.${format}` });
        const [download] = await Promise.all([page.waitForEvent('download'), item.click()]);
        expect(download.suggestedFilename()).toBe(`${TITLE}.${format}`);
        expect(readFileSync(await download.path(), 'utf8')).toMatch(/Zoë.*kitchen/is);
      });
    }

    await step('markup in a title or a name stays text on every screen', async () => {
      await rename(TITLE, `Title ${MARKUP}`);
      await page.getByRole('tab', { name: 'Speakers' }).click();
      await rename('Zoë', `Name ${MARKUP}`);
      for (const screen of ['', '/', '/search?q=kitchen']) {
        if (screen) await page.goto(server.url + screen);
        await expectText(page.getByRole('main')).toContain(`Title ${MARKUP}`);
        await expectText(page.getByRole('main')).toContain(`Name ${MARKUP}`);
        expect(await page.locator('main img, main b').count()).toBe(0);
      }
    });

    await step('a meeting that is moved to the bin is gone from the list and from its address', async () => {
      await page.getByRole('link', { name: /kitchen/i }).click();
      const address = page.url();
      await button(page, 'Move to the bin').click();
      await page.getByRole('link', { name: /sample/i }).waitFor();
      expect(await row('Title').count()).toBe(0);

      await page.goto(address);
      await expectText(page.getByRole('heading')).toBe('Meeting not found');
      await expectAccessible(page);
    });

    await step(
      'the theme is kept, and after signing out, sign-in leads to the address that was asked for',
      async () => {
        await goTo('Settings');
        await expectAccessible(page);
        await page.getByText('Dark').click();
        await button(page.getByRole('banner'), 'Sign out').click();
        await button(page, 'Sign in').waitFor();
        expect(await page.evaluate(() => getComputedStyle(document.body).colorScheme)).toBe('dark');

        await page.goto(`${server.url}/search?q=customers`);
        await button(page, 'Sign in').waitFor();
        await expectAccessible(page);
        await signIn(page, OWNER);
        await expectText(page.locator('mark')).toMatch(/customers/i);
      },
    );

    await step('at another address than WEB_APP_URL, the page says which to open and what to set', async () => {
      const other = `https://127.0.0.1:${server.port}`;
      await page.goto(other);
      await expectText(page.getByRole('main')).toContain(`WEB_APP_URL=${other}`);
      await expectText(page.getByRole('link')).toBe(server.url);
      await expectAccessible(page);
    });
  });
});
