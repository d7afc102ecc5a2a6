import { mkdirSync, mkdtempSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { button, chooseFiles, describeInBrowser, expectAccessible, expectText } from '../../support/browser.ts';
import { fixture } from '../../support/client.ts';
import { startServer } from '../../support/server.ts';
import { srtOf } from '../../support/subtitles.ts';
import { unzip } from '../../support/unzip.ts';

async function choose(page, menu, item) {
  await button(page, menu).click();
  await page.getByRole('menuitem', { name: item }).click();
}

async function downloaded(page, menu, item) {
  const [download] = await Promise.all([page.waitForEvent('download'), choose(page, menu, item)]);
  return unzip(readFileSync(await download.path()));
}

/** A folder of files that were all last changed in June 2022. */
function folderOf(files) {
  const root = mkdtempSync(join(tmpdir(), 'subrosa-archive-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content);
    utimesSync(join(root, name), new Date(), new Date('2022-06-07T08:09:00Z'));
  }
  return root;
}

/** As the desktop does it: a script's own DataTransfer cannot hold a folder. */
async function drop(devTools, path) {
  const drag = { x: 600, y: 400, data: { items: [], files: [path], dragOperationsMask: 1 } };
  for (const type of ['dragEnter', 'dragOver', 'drop'])
    await devTools.send('Input.dispatchDragEvent', { type, ...drag });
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

  test('an archive is dropped as a folder, keeps its dates, and is not doubled', async () => {
    const server = await startServer();
    onTestFinished(() => server.stop());
    const owner = await server.setUp();
    const page = await openPage(server.url, owner);
    const devTools = await page.context().newCDPSession(page);
    await devTools.send('Emulation.setTimezoneOverride', { timezoneId: 'Asia/Tokyo' });
    const zoom = 'Zoom/2025-03-04 10.15.00 Budget';
    const folder = folderOf({
      [`${zoom}/audio1234567890.m4a`]: fixture('dialogue.opus'),
      [`${zoom}/video1234567890.mp4`]: fixture('media/longer-video.mp4'),
      [`${zoom}/Audio Record/audioAna11234567890.m4a`]: fixture('dialogue.opus'),
      [`${zoom}/closed_caption.vtt`]: fixture('zoom.vtt'),
      [`${zoom}/recording.conf`]: '{}',
      [`${zoom}/chat.txt`]: '10:16:00 From Ben to Everyone: Hello',
      '.DS_Store': Buffer.alloc(9),
      'Standup.srt': srtOf(['Ana: Nothing is new.']),
      'Agenda.pdf': '%PDF-1.7',
    });
    const meetings = async () => (await owner.get('/recordings')).body.items;
    const heldBack = page.getByRole('list', { name: 'Files held back' });

    await button(page, 'Import a folder').waitFor();
    await drop(devTools, folder);
    await expect.poll(meetings).toMatchObject([
      { title: 'Budget', held_at: '2025-03-04T01:15:00.000Z', has_audio: true, model: null },
      { title: 'Standup', held_at: '2022-06-07T08:09:00.000Z' },
    ]);
    await expectText(page.getByRole('list', { name: 'Uploads' })).toContain('Agenda.pdf');
    await page.getByText('Passed over 4 files').waitFor();

    let pieces = 0;
    page.on('request', (request) => void (request.method() === 'PUT' && pieces++));
    const [chooser] = await Promise.all([page.waitForEvent('filechooser'), button(page, 'Import a folder').click()]);
    await chooser.setFiles(folder);
    await expect.poll(() => heldBack.getByRole('listitem').count()).toBe(2);
    expect([pieces, (await meetings()).length]).toEqual([0, 2]);
    await expectAccessible(page);
    await button(heldBack.getByRole('listitem').filter({ hasText: 'Budget' }), 'Import anyway').click();
    await expect.poll(async () => (await meetings()).filter(({ has_audio }) => has_audio).length).toBe(2);

    await heldBack.getByRole('link', { name: 'Standup' }).click();
    await chooseFiles(page, 'Add audio', { 'broken.m4a': Buffer.alloc(5000, 1) });
    await expectText(page.getByRole('alert')).toMatch(/Audio not added.*transcript stays/);
    await chooseFiles(page, 'Add audio', { 'sentence.wav': fixture('sentence.wav') });
    await button(page, 'Play').waitFor();
    await chooseFiles(page, 'Add a transcript', { 'better.srt': Buffer.from(srtOf(['Ana: All is new.'])) });
    await button(page.getByRole('dialog'), 'Replace').click();
    await expectText(page.getByRole('region', { name: 'Transcript' })).toContain('All is new.');

    const later = folderOf({
      'pair/Copy.wav': fixture('sentence.wav'),
      'pair/Copy.pdf': '%PDF-1.7',
      'Retro.m4a': fixture('faults/dated.m4a'),
    });
    await drop(devTools, join(later, 'pair'));
    await expectText(heldBack).toMatch(/Copy\.wav\s+Already here/);
    const retro = (await owner.importFile(srtOf(['Ana: It went well.']), 'Retro.srt')).body;
    await drop(devTools, join(later, 'Retro.m4a'));
    await button(heldBack, 'Add to it').waitFor();
    await owner.post(`/recordings/${retro.id}/bin`);
    await button(heldBack, 'Add to it').click();
    await expectText(page.getByRole('list', { name: 'Uploads' })).toMatch(/Retro\.m4a\s+.*in the bin/);
  });
});
