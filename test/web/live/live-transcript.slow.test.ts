import { afterAll, beforeAll, expect, test } from 'vitest';
import { button, expectAccessible, expectText } from '../../support/browser.ts';
import { startServer } from '../../support/server.ts';
import { addNote, describeWithMicrophone } from '../recorder.ts';

// The microphone loops one sentence, and the recording begins anywhere in it, so only its key words are sure.
const SENTENCE = /meeting.*Monday morning/is;

describeWithMicrophone('recording in the browser', (openPage) => {
  let server;

  beforeAll(async () => {
    server = await startServer();
  });
  afterAll(() => server?.stop());

  test('speech shows live and after Stop, with a note, while the user moves around the app', async () => {
    const owner = await server.setUp();
    const page = await openPage(`${server.url}/record`, owner);
    const level = (name) => page.getByRole('meter', { name }).evaluate((meter) => meter.value);
    await expect.poll(() => level('Microphone level')).toBeGreaterThan(0.3);
    await expectText(page.getByRole('main')).toContain('consent');
    await expectAccessible(page);
    await page.getByLabel('Title').fill('Planning');
    await button(page, 'Start recording').click();

    await expectText(page.getByRole('timer')).toMatch(/0:0[1-9]/);
    await addNote(page, 'Book <b>the room</b>');
    await page.getByRole('link', { name: 'Meetings' }).click();
    await expectText(page.getByRole('listitem')).toMatch(/Planning.*Being recorded/s);
    await page.getByRole('link', { name: 'Planning' }).click();
    const live = page.getByRole('region', { name: 'Live transcript' });
    await expectText(live).toMatch(SENTENCE);
    await expectText(live).toContain('owner');

    await button(page, 'Share tab or system audio').click();
    await expect.poll(() => level('Call audio level')).toBeGreaterThan(0.3);
    await button(page, 'Pause').click();
    await expectAccessible(page);
    await page.getByLabel('Add a note').fill('Still typing');
    await button(page, 'Stop').click();

    await page.getByRole('tab', { name: 'Speakers' }).click();
    await expectText(page.getByRole('complementary', { name: 'Speakers' })).toContain('owner');
    await expectText(page.getByRole('region', { name: 'Transcript', exact: true })).toMatch(SENTENCE);
    await page.getByRole('tab', { name: 'Notes' }).click();
    const notes = page.getByRole('region', { name: 'Notes' });
    await expectText(notes).toMatch(/Book <b>the room<\/b>.*Still typing/s);
    const [{ id }] = (await owner.get('/recordings')).body.items;
    const [{ at }] = (await owner.get(`/recordings/${id}/live-notes`)).body.items;
    expect(at).toBeGreaterThanOrEqual(1);
    await notes
      .getByRole('button', { name: /^Go to/ })
      .first()
      .click();
    await expect.poll(() => page.locator('audio').evaluate((audio) => audio.currentTime)).toBeCloseTo(at, 1);
    await expectAccessible(page);
  });
});
