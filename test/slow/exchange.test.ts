import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { button, chooseFiles, describeInBrowser, expectAccessible, expectText } from '../support/browser.ts';
import { startServer } from '../support/server.ts';
import { srtOf } from '../support/subtitles.ts';
import { unzip } from '../support/unzip.ts';

async function choose(page, menu, item) {
  await button(page, menu).click();
  await page.getByRole('menuitem', { name: item }).click();
}

async function downloaded(page, menu, item) {
  const [download] = await Promise.all([page.waitForEvent('download'), choose(page, menu, item)]);
  return unzip(readFileSync(await download.path()));
}

describeInBrowser('import and export', (openPage) => {
  test('a transcript comes in, and leaves by clipboard, Word, print and archive', async () => {
    const server = await startServer();
    onTestFinished(() => server.stop());
    const page = await openPage(server.url, await server.setUp());
    await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
    const lines = Array.from({ length: 60 }, (_, index) => `${index % 2 ? 'Zoë' : 'Ben'}: This is point ${index}.`);
    await chooseFiles(page, 'Import', {
      'Weekly.srt': Buffer.from(srtOf(lines), 'utf16le'),
      'Broken.vtt': Buffer.from('WEBVTT\n\n00:01.000 --> later\nHi'),
    });
    await expectText(page.getByRole('list', { name: 'Uploads' })).toContain('line 3');
    await page.getByRole('link', { name: /Weekly/ }).click();

    await choose(page, 'Export', 'Copy as Markdown');
    await page.getByText('Copied as Markdown.').waitFor();
    expect(await page.evaluate(() => navigator.clipboard.readText())).toContain('**Zoë** (9:50): This is point 59.');
    expect(String((await downloaded(page, 'Export', 'Word document'))['word/document.xml'])).toContain('point 59.');

    await choose(page, 'Export', 'Print');
    await button(page, 'Print').waitFor();
    await expectAccessible(page);
    await page.emulateMedia({ media: 'print', colorScheme: 'dark' });
    const printed = await page.locator('body').innerText();
    expect(printed).toMatch(/^Weekly\n.*point 0\..*point 59\.$/s);
    expect(await page.evaluate(() => getComputedStyle(document.body).backgroundColor)).toBe('rgb(255, 255, 255)');
    await page.emulateMedia({ media: 'screen' });

    await page.goto(`${server.url}/settings`);
    expect(Object.keys(await downloaded(page, 'Export all', 'Text only'))).toContainEqual(
      expect.stringMatching(/ Weekly\/transcript\.md$/),
    );
  });
});
