import { expect, test } from 'vitest';
import { button, describeInBrowser, expectAccessible, expectText } from '../../support/browser.ts';
import { importMeeting, settledNotes, streamReply, useChat } from '../../support/chat.ts';
import { sharedServer } from '../../support/lifetimes.ts';

describeInBrowser('notes, actions and questions', (openPage) => {
  const shared = sharedServer();

  test('picked notes are edited without overwriting another tab, and ticked off under Actions', async () => {
    const { owner, server } = shared;
    const id = await importMeeting(owner);
    const page = await openPage(`${server.url}/meetings/${id}`, owner);
    await page.getByText('Picked from the transcript’s own sentences.').waitFor();
    const line = page.getByRole('listitem').filter({ has: page.getByRole('checkbox', { name: /contract/ }) });
    await button(line, 'Change this line').click();
    await page.getByRole('menuitem', { name: 'Edit' }).click();
    const dialog = page.getByRole('dialog');
    await dialog.getByLabel('Text').fill('Send the contract');
    const theirs = (await settledNotes(owner, id)).lines.find(({ text }) => text.includes('contract'));
    await owner.patch(`/recordings/${id}/notes/lines/${theirs.id}`, { version: 0, owner: 'Legal' });
    await button(dialog, 'Save').click();
    await expectText(dialog.getByRole('alert')).toContain('was not saved');
    await button(dialog, 'Keep my changes').click();
    await button(dialog, 'Save').click();
    await expectText(line).toMatch(/Send the contract.*Legal/s);
    await expectAccessible(page);

    await page.getByRole('link', { name: 'Actions' }).click();
    await page.getByLabel('Owed by').selectOption('Legal');
    expect(await line.getByRole('link').getAttribute('href')).toBe(
      `/meetings/${id}?t=${Math.ceil(theirs.start * 100) / 100}`,
    );
    await expectAccessible(page);
    await line.getByRole('checkbox').click();
    await page.getByText('Nothing is open').waitFor();
  });

  test('Ask names the host first, and shows a model’s markup as text', async () => {
    const { owner, server } = shared;
    const text = '<img src="/leak"> ![](/leak) They are leased.';
    await importMeeting(owner, [['Tom', 'We lease the cranes.']], 'Cranes');
    const chat = await useChat(owner, (response) => streamReply(response, { answer: [{ text, cites: [1] }] }));
    const page = await openPage(`${server.url}/ask`, owner);
    await expectText(page.getByRole('main')).toContain(`leave this server for ${chat.host}`);
    await page.getByLabel('Your question').fill('What about the cranes?');
    await page.keyboard.press('Enter');
    await expectText(page.getByRole('article')).toContain(text);
    await expectText(page.getByRole('article')).toContain('We lease the cranes.');
    expect(await page.getByRole('article').locator('img').count()).toBe(0);
    await expectAccessible(page);
  });
});
