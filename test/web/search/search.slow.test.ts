import { beforeAll, beforeEach, expect, test } from 'vitest';
import { button, describeInBrowser, expectAccessible, expectText } from '../../support/browser.ts';
import { sharedServer } from '../../support/lifetimes.ts';
import { writtenMeeting } from '../../support/written-meeting.ts';

const PREAMBLE = 'Before we get to that, there are a few things left over from last week. '.repeat(4);

describeInBrowser('finding', (openPage) => {
  const shared = sharedServer();
  let page;
  let budget;

  beforeAll(async () => {
    const { owner } = shared;
    budget = await writtenMeeting(owner, { title: 'Budget review', held_at: '2025-03-10T12:00:00Z', tags: ['money'] }, [
      ['Zoë', `${PREAMBLE}The café needs a new kitchen.`],
      ['Ross', 'The budget has no room for a kitchen.'],
    ]);
    await writtenMeeting(owner, { title: 'Office move', held_at: '2024-01-05T12:00:00Z' }, [
      ['Ross', 'The kitchen is upstairs.'],
    ]);
  });
  beforeEach(async () => {
    page = await openPage(`${shared.server.url}/search?q=kitchen`, shared.owner);
  });

  test('matches are cut to the word, and filters narrow them and outlast a reload', async () => {
    const main = page.getByRole('main');
    await expectText(main).toContain('3 matches');
    expect(await page.getByRole('link', { name: /Zoë/ }).innerText()).toMatch(/\n….{50,80}kitchen\.$/);
    await page.getByLabel('Said by').fill('ross');
    await expectText(main).toContain('2 matches');
    await expectAccessible(page);
    await page.getByLabel('To', { exact: true }).fill('2024-12-31');
    await expectText(main).toMatch(/1 match.*upstairs/s);
    await page.getByLabel('Tag').selectOption('money');
    await expectText(main).toContain('No matches');
    await page.reload();
    await button(page, 'Clear filters').click();
    await expectText(main).toContain('3 matches');
  });

  test('the palette goes to a screen, a meeting and a moment by keyboard', async () => {
    await expectText(page.getByRole('main')).toContain('3 matches');
    const palette = page.getByRole('dialog', { name: 'Command palette' });
    const active = palette.getByRole('option', { selected: true });
    await page.getByRole('searchbox').press('Control+k');
    await expectText(palette).toMatch(/Record a meeting.*Budget review.*Office move/s);
    await expectAccessible(page);
    await page.keyboard.press('Escape');
    await expect.poll(() => page.evaluate(() => document.activeElement.type)).toBe('search');

    await page.keyboard.press('Meta+k');
    await palette.getByRole('combobox').fill('bin');
    await page.keyboard.press('Enter');
    await page.waitForURL('**/?scope=bin');

    await page.keyboard.press('Control+k');
    await palette.getByRole('combobox').fill('budg');
    await expectText(active).toMatch(/^Budget review/);
    await expectText(palette).toContain('no room');
    await page.keyboard.press('ArrowDown');
    await expectText(active).toContain('no room');
    await expectAccessible(page);
    await page.keyboard.press('Enter');
    await page.waitForURL(`**/meetings/${budget}?t=10`);
    expect(await palette.count()).toBe(0);
  });
});
