import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from 'vitest';
import { addWordTimes, fourHours, insertMeeting, SECONDS_PER_LINE } from '../../../tools/bench/made-up-meeting.ts';
import { button, describeInBrowser, expectAccessible, expectText } from '../../support/browser.ts';
import { fixture } from '../../support/client.ts';
import { storeMade } from '../../support/made-transcription.ts';
import { OWNER, startServer } from '../../support/server.ts';

const LINES = [
  ['Ada', 'We moved to cooper netties.'],
  ['Ben', 'Is Cooper Netties cheaper? No, it is not.'],
  ['Cy', 'Then we stay.'],
];

describeInBrowser('correcting and reading', (openPage) => {
  let server;
  let owner;
  let page;
  let id;

  const transcript = () => page.getByRole('region', { name: 'Transcript' });
  const field = () => page.getByRole('textbox', { name: 'Passage' });
  const stored = () =>
    expect.poll(async () => (await owner.transcript(id)).segments.map((one) => `${one.speaker}: ${one.text}`));
  const choose = (name) => page.getByRole('menuitem', { name }).click();
  const isInView = (locator) =>
    expect.poll(() => locator.evaluate((one) => Math.abs(one.getBoundingClientRect().top - innerHeight / 2) < 300));

  async function open(lines, query = '') {
    id = insertMeeting(server.dataDir, OWNER.username, 'Planning', lines);
    addWordTimes(server.dataDir, id);
    await page.goto(`${server.url}/meetings/${id}${query}`);
    await transcript().waitFor();
  }

  beforeAll(async () => {
    server = await startServer();
    owner = await server.setUp();
  });
  beforeEach(async () => {
    page = await openPage('about:blank', owner);
  });
  afterEach(() => page.context().close());
  afterAll(() => server?.stop());

  test('passages are retyped, split, joined and reassigned, speakers merged, and all of it undone', async () => {
    await open(LINES);
    await button(page, 'Edit').click();
    await transcript().getByText('Then we stay.').click();
    await field().fill('Then we go.');
    await transcript().getByText('cheaper').click();
    await expect.poll(() => field().inputValue()).toBe(LINES[1][1]);
    await expectAccessible(page);
    for (const _ of 'No, it is not.') await field().press('ArrowLeft');
    await button(page, 'Split').click();
    await choose('New speaker');
    await page.getByLabel('Name', { exact: true }).fill('Dee');
    await button(page, 'Add speaker').click();
    await stored().toEqual([
      `Ada: ${LINES[0][1]}`,
      'Ben: Is Cooper Netties cheaper?',
      'Dee: No, it is not.',
      'Cy: Then we go.',
    ]);

    await field().waitFor({ state: 'detached' });
    await transcript().getByText('Then we go.').click();
    await button(page, 'Join').click();
    await field().waitFor({ state: 'detached' });
    await page.getByRole('button', { name: /^Ben: change/ }).click();
    await choose('Ada');
    await page.getByRole('tab', { name: 'Speakers' }).click();
    await expectText(page.getByRole('complementary', { name: 'Speakers' })).not.toContain('Ben');
    await button(page, 'Merge Dee with another speaker').click();
    await expectAccessible(page);
    await button(page, 'Merge').click();
    await stored().toEqual([
      `Ada: ${LINES[0][1]}`,
      'Ada: Is Cooper Netties cheaper?',
      'Ada: No, it is not. Then we go.',
    ]);

    await page.getByRole('dialog').waitFor({ state: 'detached' });
    for (let step = 0; step < 5; step++) await page.keyboard.press('Control+z');
    await stored().toEqual(LINES.map((line) => line.join(': ')));
    await button(page, 'Redo').click();
    await expectText(transcript()).toContain('Then we go.');
  });

  test('typing outlasts a change made elsewhere, and the user chooses between the two', async () => {
    await open(LINES);
    await page.keyboard.press('e');
    await field().fill('My version.');
    const [first] = (await owner.transcript(id)).segments;
    await owner.post(`/recordings/${id}/corrections`, {
      edits: [{ before: [first], after: [{ ...first, text: 'Theirs.' }] }],
    });
    await field().press('Enter');
    await expectText(transcript().getByRole('alert')).toContain('It now reads: “Theirs.”');
    await stored().toContain('Ada: Theirs.');
    await button(page, 'Use mine').click();
    await stored().toContain('Ada: My version.');

    await field().waitFor({ state: 'detached' });
    await transcript().getByText('Then we stay.').dblclick();
    await field().fill('Saved on leaving.');
    await page.getByRole('navigation').getByRole('link', { name: 'Meetings' }).click();
    await stored().toContain('Cy: Saved on leaving.');
  });

  test('doubtful words are marked while editing, under the marks of find too, until they are corrected', async () => {
    await open(LINES);
    const doubts = () =>
      expect.poll(() =>
        transcript()
          .getByTitle(/unsure/)
          .allTextContents(),
      );
    await doubts().toEqual([]);
    await button(page, 'Edit').click();
    await doubts().toEqual(['cooper', 'cheaper?']);
    await page.keyboard.press('f');
    await page.keyboard.insertText('to coop');
    await expectText(transcript().locator('mark')).toBe('to coop');
    await doubts().toEqual(['coop', 'er', 'cheaper?']);
    await transcript().getByText('moved').click();
    await field().fill('So we moved to cooper netties.');
    await doubts().toEqual(['cooper', 'cheaper?']);
    await field().fill('We moved to Cooper netties.');
    await doubts().toEqual(['cheaper?']);
    await button(page, 'Cancel').click();
  });

  test('a press on a word goes to it, and the mark follows the player through words of a tenth of a second', async () => {
    ({ id } = await owner.processed(await owner.upload(fixture('sentence.wav'))));
    const [english, arabic] = ['zero one two three four five six', 'OK نبدأ الآن'];
    const timed = (speakerId, start, text) => {
      const words = text
        .split(' ')
        .map((word, n) => ({ text: word, start: start + n / 10, end: start + (n + 1) / 10 }));
      return [speakerId, start, words.at(-1).end, text, null, words];
    };
    await storeMade(server, id, { turns: [timed(0, 0.5, english), timed(1, 1.2, arabic)] });
    await page.goto(`${server.url}/meetings/${id}`);
    await transcript().waitFor();
    await page.evaluate(() => {
      window.spoken = () => [...(CSS.highlights.get('spoken-word') ?? [])].join();
    });
    const spoken = () => expect.poll(() => page.evaluate('spoken()'));
    const line = transcript().getByText(arabic);
    await line.click({ position: { x: (await line.boundingBox()).width - 8, y: 12 } });
    await spoken().toBe('OK');
    await line.click({ position: { x: 8, y: 12 } });
    await spoken().toBe('الآن');

    await page.keyboard.press('f');
    await page.keyboard.insertText('ne tw');
    await transcript()
      .locator('mark')
      .click({ position: { x: 4, y: 8 } });
    await spoken().toBe('one');
    expect(await page.locator('audio').evaluate(({ currentTime }) => currentTime)).toBeCloseTo(0.6);
    const seen = await page.evaluate(async () => {
      const [audio, words] = [document.querySelector('audio'), new Set()];
      await audio.play();
      for (; !audio.paused && audio.currentTime < 1.5; await new Promise(requestAnimationFrame)) words.add(spoken());
      audio.pause();
      return [...words];
    });
    // The audio's own events would show five of the nine at most. A busy machine may drop a few frames.
    expect(seen.filter(Boolean).length).toBeGreaterThan(5);
  });

  test('hidden fillers stay hidden after a reload, and words are still pressed, found and edited', async () => {
    const said = 'Um, we moved the, uh, billing service.';
    await open([
      ['Ada', said],
      ['Ben', 'Uh.'],
      ['Cy', 'Then we stay.'],
    ]);
    await button(page, 'Hide “um”').click();
    await page.reload();
    const passage = transcript().getByText('We moved the billing service.');
    const { width, height } = await passage.boundingBox();
    expect(await transcript().innerText()).not.toContain('Ben');
    await passage.click({ position: { x: width - 15, y: height / 2 } });
    await expect
      .poll(() => page.evaluate(() => [...(CSS.highlights.get('spoken-word') ?? [])].join()))
      .toBe('service.');
    await page.keyboard.press('f');
    await page.keyboard.insertText('the billing');
    await expectText(transcript().locator('mark')).toBe('the, uh, billing');
    await page.keyboard.press('Escape');
    await passage.dblclick();
    expect(await field().inputValue()).toBe(said);
  });

  test('a replacement is made everywhere, and goes into the glossary', async () => {
    await open(LINES);
    await page.keyboard.press('Control+f');
    await page.keyboard.insertText('cooper netties');
    await expectText(page.getByRole('search')).toContain('1 of 2');
    await page.getByLabel('Replace with').fill('Kubernetes');
    await expectAccessible(page);
    await button(page, 'Replace all').click();
    await expectText(transcript()).toMatch(/to Kubernetes\..*Is Kubernetes cheaper/s);
    await button(page, 'Add to glossary').click();
    await page.getByText('New transcripts will say').waitFor();

    await page.goto(`${server.url}/settings/glossary`);
    await button(page, 'Change Kubernetes').click();
    expect(await page.getByLabel('Misheard as').inputValue()).toBe('cooper netties');
    await page.getByLabel('Misheard as').fill('cube; cooper');
    await button(page, 'Save').click();
    await expectText(page.getByRole('region', { name: 'Glossary' })).toContain('“cube”, “cooper”');
    await expectAccessible(page);
  });

  test('in four hours without audio, links, find and keys each bring their passage into view', async () => {
    await open(fourHours(), `?t=${2000 * SECONDS_PER_LINE}`);
    const current = transcript().locator('[aria-current]');
    await expectText(current).toContain('(2000)');
    await isInView(current).toBe(true);
    expect(await page.getByRole('region', { name: 'Player' }).count()).toBe(0);
    expect(await transcript().locator('[data-index]').count()).toBeLessThan(60);

    await page.evaluate((seconds) => {
      history.pushState(null, '', `?t=${seconds}`);
      dispatchEvent(new PopStateEvent('popstate'));
    }, 500 * SECONDS_PER_LINE);
    await expectText(current).toContain('(500)');
    await page.keyboard.press('n');
    await expectText(current).toContain('(501)');
    await isInView(current).toBe(true);
    await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
    await page.keyboard.press('c');
    await expect
      .poll(() => page.evaluate(() => navigator.clipboard.readText()))
      .toBe(`${server.url}/meetings/${id}?t=3006`);

    await page.keyboard.press('?');
    await expectText(page.getByRole('dialog')).toContain('Copy a link');
    await page.keyboard.press('Escape');
    await page.getByRole('dialog').waitFor({ state: 'detached' });
    await page.keyboard.press('f');
    await page.keyboard.insertText('(1234)');
    await isInView(transcript().locator('mark')).toBe(true);
  });

  test('on a phone, a moment in the notes leads back to its passage', async () => {
    await open(fourHours());
    const added = await owner.post(`/recordings/${id}/notes/lines`, {
      kind: 'decision',
      text: 'Ship it.',
      start: 1500 * SECONDS_PER_LINE,
    });
    expect(added.status, added.text).toBe(200);
    await page.reload();
    await page.setViewportSize({ width: 390, height: 800 });
    await page.getByRole('tab', { name: 'Notes' }).click();
    await transcript().waitFor({ state: 'detached' });
    await page
      .getByRole('tabpanel')
      .getByRole('button', { name: /2:30:00/ })
      .click();
    await expectText(transcript().locator('[aria-current]')).toContain('(1500)');
    await isInView(transcript().locator('[aria-current]')).toBe(true);
  });

  test('a viewer can find, but has nothing to edit with', async () => {
    const viewer = await owner.addUser();
    id = insertMeeting(server.dataDir, OWNER.username, 'Shared', LINES);
    server.sql(`insert into shares (recording_id, user_id, role) values (?, ?, 'viewer')`, id, viewer.user.id);
    await page.context().close();
    page = await openPage(`${server.url}/meetings/${id}`, viewer);
    await page.getByRole('tab', { name: 'Speakers' }).click();
    await transcript().getByText('Then we stay.').dblclick();
    await button(page, 'Find').click();
    expect(await page.getByRole('main').getByRole('textbox').count()).toBe(1);
    expect(await page.getByRole('button', { name: /Edit|Merge|Replace|How many|Ada/ }).count()).toBe(0);
  });
});
