import { beforeAll, expect, test } from 'vitest';
import { button, describeInBrowser, expectAccessible, expectText } from '../../support/browser.ts';
import { fixture } from '../../support/client.ts';
import { sharedServer } from '../../support/lifetimes.ts';
import { writtenMeeting } from '../../support/written-meeting.ts';

describeInBrowser('people, tags, sharing and the bin', (openPage) => {
  const shared = sharedServer();
  let page;
  let id;

  const link = (name) => page.getByRole('link', { name, exact: true });
  const dialog = () => page.getByRole('dialog');
  const openMeeting = () => page.goto(`${shared.server.url}/meetings/${id}`);

  beforeAll(async () => {
    const { owner } = shared;
    const add = async (title) => (await owner.processed(await owner.upload(fixture('dialogue.opus'), { title }))).id;
    await owner.patch(`/recordings/${await add('Last year')}/speakers/1`, { name: 'Sally' });
    id = await add('Budget');
    page = await openPage('about:blank', owner);
  });

  test('a recognised name is confirmed, the speakers are regrouped, and the voice is forgotten', async () => {
    await openMeeting();
    await page.getByRole('tab', { name: 'Speakers' }).click();
    await button(page, 'Yes, this is Sally').click();
    await button(page, 'How many people spoke?').click();
    await dialog().getByLabel('People').selectOption('3');
    await button(page, 'Regroup').click();
    await expectText(page.getByRole('region', { name: 'Transcript' })).toMatch(/Speaker [34]/);
    await link('People').click();
    await page.getByRole('link', { name: /Sally.*2 meetings/ }).waitFor();
    await expectAccessible(page);
    await page.getByRole('link', { name: /Sally/ }).click();
    await button(page, 'Forget this voice').click();
    await button(page, 'Forget the voice').click();
    await expectText(page.getByRole('region', { name: 'Voice' })).toMatch(/not known/);
    await expectAccessible(page);
  });

  test('a meeting gets a date and tags, and the list follows', async () => {
    await openMeeting();
    await button(page, 'Date and tags').click();
    await dialog().getByLabel('Date').fill('2021-03-04T09:30');
    await dialog().getByLabel('Tags').fill('Finance, <b>q1</b>');
    await expectAccessible(page);
    await button(page, 'Save').click();
    await link('<b>q1</b>').click();
    await expectText(page.getByRole('main')).toMatch(/March 4, 2021\s+Budget/);
    await expectText(page.getByRole('main')).not.toMatch(/Last year/);
    await expectAccessible(page);
  });

  test("a share appears, changes and ends on the other user's open page", async () => {
    const guest = await shared.owner.addUser();
    const theirs = await openPage(shared.server.url, guest);
    await openMeeting();
    await button(page, 'Share').click();
    await dialog().getByLabel('Username').fill(guest.user.username);
    await button(dialog(), 'Share').click();
    await theirs.getByRole('link', { name: 'Budget' }).click();
    await expectText(theirs.getByRole('main')).toMatch(/Shared by .owner. to view.*kitchen/s);
    expect(await button(theirs, 'Date and tags').count()).toBe(0);
    await expectAccessible(page);
    await page.getByLabel(/can do$/).selectOption('editor');
    await button(theirs, 'Date and tags').waitFor();
    await page.getByRole('button', { name: /^Stop sharing/ }).click();
    await expectText(theirs.getByRole('main')).toMatch(/Meeting not found/);

    await shared.owner.post(`/recordings/${id}/shares`, { username: guest.user.username, role: 'viewer' });
    await button(theirs, 'Remove from my meetings').click();
    await button(theirs, 'Remove').click();
    await theirs.waitForURL(`${shared.server.url}/`);
    expect((await guest.get(`/recordings/${id}`)).status).toBe(404);
  });

  test('binning can be undone, and emptying the bin asks first', async () => {
    const scrap = await writtenMeeting(shared.owner, { title: 'Scrap' }, [['Ada', 'Never mind.']]);
    await page.goto(`${shared.server.url}/meetings/${scrap}`);
    await button(page, 'Move to the bin').click();
    await button(page, 'Undo').click();
    await link('Scrap').click();
    await button(page, 'Move to the bin').click();
    await link('Bin').click();
    await button(page, 'Restore').waitFor();
    await expectAccessible(page);
    await button(page, 'Empty the bin').click();
    await button(page, 'Delete for good').click();
    await expectText(page.getByRole('main')).toMatch(/The bin is empty/);
    expect((await shared.owner.post(`/recordings/${scrap}/restore`)).status).toBe(404);
  });

  test('the rule for old audio is set in Settings, beside the models', async () => {
    await page.goto(shared.server.url);
    await link('Settings').click();
    await button(page, 'Set a limit').click();
    await page.getByLabel('Days to keep audio').fill('7');
    await button(page, 'Delete old audio').click();
    await expectText(page.getByRole('main')).toMatch(/Deleted after 7 days/);
    await link('Models').click();
    await expectText(page.getByRole('main')).toMatch(/Parakeet/);
    await expectAccessible(page);
  });
});
