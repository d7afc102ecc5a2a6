import { beforeAll, expect, test, vi } from 'vitest';
import { button, describeInBrowser, expectAccessible, expectText } from '../../support/browser.ts';
import { sharedServer } from '../../support/lifetimes.ts';
import { madeMeeting, storeMade } from '../../support/made-transcription.ts';
import { silence } from '../../support/spoken.ts';

// The first speaker is alone from 4 to 12, from 20 to 22 and up to 1. The third is on the microphone, and never alone.
const TALK = {
  turns: [
    [0, 0, 12, undefined, 'system'],
    [1, 12, 20, undefined, 'system'],
    [0, 20, 22, undefined, 'system'],
    [1, 22, 30, undefined, 'system'],
    [2, 24, 27, undefined, 'mic'],
  ],
  overlaps: [[1, 4, 16, 'system']],
};

describeInBrowser('who spoke', (openPage) => {
  const shared = sharedServer();
  let heard;

  const open = (id, client = shared.owner) => openPage(`${shared.server.url}/meetings/${id}`, client);
  const panel = (page) => page.getByRole('complementary', { name: 'Speakers' });
  const sample = (page) => page.getByRole('group', { name: /^The voice of/ });
  const player = (page) => page.getByRole('region', { name: 'Player' });
  const audioIn = (scope) => scope.locator('audio').evaluate(({ paused, currentTime }) => ({ paused, currentTime }));
  const isSounding = async (scope) => !(await audioIn(scope)).paused;
  const firstPlayed = (scope) => scope.locator('audio').evaluate(({ played }) => played.length > 0 && played.start(0));

  async function openSpeakers(id = heard) {
    const page = await open(id);
    await page.getByRole('tab', { name: 'Speakers' }).click();
    return page;
  }

  beforeAll(async () => {
    const { owner, server } = shared;
    const pcm = silence(30);
    heard = await owner.createRecording();
    await owner.putPiece(heard, 0, pcm, 'system');
    await owner.post(`/recordings/${heard}/finish`, { lengths: { system: pcm.length } });
    const isPacked = async () => (await owner.recording(heard)).audio_type === 'audio/ogg';
    await vi.waitUntil(isPacked, { interval: 150, timeout: 100_000 });
    await storeMade(server, heard, TALK);
  });

  test('the timeline shows both people where two talk at once, on one track or two', async () => {
    const page = await open(heard);
    const position = page.getByLabel('Position');
    const coloursAt = (seconds) =>
      player(page)
        .locator('rect[data-colour]')
        .evaluateAll(
          (rects, x) =>
            rects
              .filter((rect) => rect.x.baseVal.value <= x && x < rect.x.baseVal.value + rect.width.baseVal.value)
              .map((rect) => [rect.dataset.colour, rect.y.baseVal.value, rect.height.baseVal.value].join(' ')),
          (seconds / 30) * 600,
        );
    await expect.poll(() => coloursAt(2)).toEqual(['0 0 0.5', '1 0.5 0.5']);
    expect(await coloursAt(8)).toEqual(['0 0 1']);
    expect(await coloursAt(25)).toEqual(['1 0 0.5', '2 0.5 0.5']);
    await position.fill('2');
    await expect.poll(() => position.getAttribute('aria-valuetext')).toMatch(/Speaker 1 and Speaker 2$/);
  });

  test('naming plays the speaker alone, and the main player waits in its place', async () => {
    const page = await openSpeakers();
    await button(page, 'Play').click();
    await expect.poll(async () => (await audioIn(player(page))).currentTime).toBeGreaterThan(0);
    await button(panel(page), 'Speaker 1').click();
    const place = await audioIn(player(page));
    expect(place.paused).toBe(true);
    await expect.poll(() => firstPlayed(sample(page))).not.toBe(false);
    expect(await firstPlayed(sample(page))).toBeCloseTo(5.5, 1);
    await button(page, 'Replay').waitFor();
    // It ended by itself, after its five seconds.
    expect((await audioIn(sample(page))).currentTime).toBeGreaterThanOrEqual(10.5);
    expect((await audioIn(sample(page))).currentTime).toBeLessThan(20);
    expect((await audioIn(player(page))).currentTime).toBeCloseTo(place.currentTime, 0);
    await expectAccessible(page);
  });

  test('the sample is worked by mouse and keyboard without saving half a name', async () => {
    const page = await openSpeakers();
    const nameOf = async () => (await shared.owner.recording(heard)).speakers[0].name;
    await button(panel(page), 'Speaker 1').press('Enter');
    await page.keyboard.type('Ad');
    await button(page, 'Another').click();
    await expectText(sample(page)).toMatch(/Alone at 0:20/);
    await page.keyboard.type('a');
    for (const key of ['Tab', 'Tab', 'Enter']) await page.keyboard.press(key);
    await expectText(sample(page)).toMatch(/Alone at 0:00/);
    expect(await page.getByLabel('Speaker’s name').inputValue()).toBe('Ada');
    await page.keyboard.press('Escape');
    await button(panel(page), 'Speaker 1').and(page.locator(':focus')).waitFor();
    expect(await sample(page).count()).toBe(0);
    expect(await nameOf()).toBe('Speaker 1');
  });

  test('a click on the next speaker saves the name and reaches them, though the sample closes above', async () => {
    const page = await openSpeakers();
    await button(panel(page), 'Speaker 2').click();
    await page.keyboard.type('Ben');
    await button(panel(page), 'Speaker 3').click({ delay: 400 });
    await button(panel(page), 'Ben').waitFor();
    await shared.owner.patch(`/recordings/${heard}/speakers/1`, { name: null });
    expect(await sample(page).allInnerTexts()).toEqual([expect.stringMatching(/never talk alone/)]);
  });

  test('a suggested speaker can be heard first, until the sample is stopped or the main player starts', async () => {
    const suggest = (name) =>
      shared.server.sql('update speakers set suggested_name = ? where recording_id = ? and id = 1', name, heard);
    suggest('Grace');
    const page = await openSpeakers();
    await button(page, 'Listen to Grace')
      .waitFor()
      .finally(() => suggest(null));
    await button(page, 'Listen to Grace').click();
    // Held at its start, it cannot end by itself.
    await sample(page)
      .locator('audio')
      .evaluate((audio) => Object.assign(audio, { defaultPlaybackRate: 0, playbackRate: 0 }));
    await button(page, 'Stop').click();
    expect(await isSounding(sample(page))).toBe(false);
    await button(page, 'Replay').click();
    expect(await isSounding(sample(page))).toBe(true);
    await button(page, 'Play').click();
    await expect.poll(() => isSounding(sample(page))).toBe(false);
  });

  test('a meeting without audio offers no sample', async () => {
    const page = await openSpeakers(await madeMeeting(shared.owner, TALK));
    await button(panel(page), 'Speaker 1').click();
    await page.getByLabel('Speaker’s name').waitFor();
    expect(await sample(page).count()).toBe(0);
  });

  test('a doubtful count is put to those who may edit, who confirm it or give another', async () => {
    const { owner } = shared;
    const doubtful = {
      turns: [
        [0, 0, 10],
        [1, 10, 20],
        [2, 20, 30],
      ],
      isCountDoubtful: true,
    };
    const [confirmed, regrouped] = [await madeMeeting(owner, doubtful), await madeMeeting(owner, doubtful)];
    const question = (page) => page.getByRole('note').filter({ hasText: 'How many people spoke?' });
    const viewer = await owner.addUser();
    await owner.post(`/recordings/${confirmed}/shares`, { username: viewer.user.username, role: 'viewer' });
    const viewed = await open(confirmed, viewer);
    await viewed.getByRole('region', { name: 'Transcript' }).waitFor();
    expect(await question(viewed).count()).toBe(0);

    const page = await open(confirmed);
    await question(page).waitFor();
    await expectAccessible(page);
    await button(page, '3 is right').click();
    await question(page).waitFor({ state: 'detached' });
    expect(await owner.recording(confirmed)).toMatchObject({ is_count_doubtful: false, stated_speakers: 3 });

    await page.goto(`${shared.server.url}/meetings/${regrouped}`);
    await button(page, 'Another number…').click();
    await page.getByRole('dialog').getByLabel('People').selectOption('1');
    await button(page, 'Regroup').click();
    await page.getByRole('dialog').waitFor({ state: 'detached' });
    await button(page, 'Edit').click();
    expect(await question(page).count()).toBe(0);
    expect((await owner.recording(regrouped)).speakers).toHaveLength(1);
  });
});
