import { expect, test } from 'vitest';
import { button, describeInBrowser, expectAccessible, expectText } from '../../support/browser.ts';
import { importMeeting, settledNotes, streamReply, useChat } from '../../support/chat.ts';
import { sharedServer } from '../../support/lifetimes.ts';
import { THREE_SUBJECTS } from '../../support/long-meeting.ts';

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

  test('a meeting is read by its chapters, takes its suggested title, and has a suggestion accepted', async () => {
    const { owner, server } = shared;
    const task = ['Tom Okafor', "I'll send the revised budget to Northgate by Wednesday."];
    const id = await importMeeting(owner, [...THREE_SUBJECTS, task], 'audio123');
    server.sql("update note_lines set is_suggestion = 1 where recording_id = ? and text like '%Northgate%'", id);
    const { gist, suggested_title } = await owner.recording(id);
    const { title } = (await settledNotes(owner, id)).chapters.at(-1);
    const page = await openPage(server.url, owner);
    await page.getByText(gist).waitFor();
    await page.getByRole('link', { name: 'audio123' }).click();
    await page.getByRole('list', { name: 'Chapters' }).getByRole('button').last().click();
    await page.getByRole('region', { name: 'Transcript' }).getByRole('heading', { name: title }).waitFor();
    expect(await page.getByLabel('Template').count()).toBe(0);
    await expectAccessible(page);
    await page.getByRole('button', { name: 'Rename to' }).click();
    await expectText(page.getByRole('heading', { level: 1 })).toBe(suggested_title);

    await page.getByRole('button', { name: /^Dismiss: .*Northgate/ }).click();
    await page.getByText('Suggestion dismissed.').waitFor();
    await button(page, 'Undo').click();
    await page.getByRole('button', { name: /^Accept: .*Northgate/ }).click();
    await page.getByRole('checkbox', { name: /Northgate/ }).check();
    await button(page, 'Follow-up message').click();
    expect(await page.getByRole('textbox', { name: 'Message' }).inputValue()).toContain('Northgate');
    await owner.delete(`/recordings/${id}`);
  });

  test('a template is written in Settings, and chosen for a meeting', async () => {
    const { owner, server } = shared;
    const id = await importMeeting(owner, [['Tom', 'The printer jams.']], 'Support');
    const chat = await useChat(owner, (response) =>
      streamReply(response, { summary: [{ text: 'Ça coince.', cites: [1] }] }),
    );
    const page = await openPage(`${server.url}/settings/notes`, owner);
    await button(page, 'New template').click();
    await page.getByLabel('Name', { exact: true }).fill('Support review');
    await page.getByLabel('What the notes should cover').fill('Each problem.');
    await button(page, 'Save').click();
    await button(page, 'Change Support review').waitFor();
    await page.getByLabel('Language of the notes').selectOption('French');
    await expect.poll(async () => (await owner.get('/users/me/note-style')).body.language).toBe('fr');
    await page.goto(`${server.url}/meetings/${id}`);
    await page.getByLabel('Template').selectOption('Support review');
    await button(page, 'Regenerate').click();
    await page.getByText('Ça coince.').first().waitFor();
    expect(String(chat.requests.at(-1).body)).toMatch(/Write in French.*Each problem/s);
  });

  test('Ask takes a follow-up, and says when the meetings hold no answer', async () => {
    const user = await shared.owner.addUser();
    await importMeeting(user);
    const page = await openPage(`${shared.server.url}/ask`, user);
    async function ask(question) {
      await page.getByLabel('Your question').fill(question);
      await page.keyboard.press('Enter');
      const article = page.getByRole('article').filter({ hasText: question });
      await article.waitFor();
      return article;
    }
    const firstOf = async (question) => (await ask(question)).getByRole('listitem').first();
    await expectText(await firstOf('What did Tom say about the racking?')).toContain('A second supplier');
    await expectText(await firstOf('And Maya?')).toContain('two weeks behind');
    await expectText(await ask('Which dentist approved the Helsinki contract?')).toContain('do not seem to answer');
    await expectAccessible(page);
    await page.getByRole('button', { name: 'Start afresh' }).click();
    expect(await page.getByRole('article').count()).toBe(0);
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
