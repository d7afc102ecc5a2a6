import { expect, test } from 'vitest';
import { USUAL_CHAT_PORTS } from '../../../src/protocol/chat-services.ts';
import { sendJson, serve } from '../../server/models/support.ts';
import { button, describeInBrowser, expectAccessible, expectText } from '../../support/browser.ts';
import { streamReply } from '../../support/chat.ts';
import { ownServer } from '../../support/lifetimes.ts';

describeInBrowser('setting up a language model', (openPage) => {
  test('an admin finds a server, picks a model, stops a slow test, and then waits one out', async () => {
    const server = await ownServer();
    const owner = await server.setUp();
    const held = [];
    const data = ['gemma3:4b', 'qwen3:8b'].map((id) => ({ id, owned_by: 'library' }));
    const ollama = await serve((request, response) =>
      request.method === 'GET' ? sendJson(response, 200, { data }) : held.push(response),
    );
    const page = await openPage('about:blank', owner);
    // Whatever really listens on the usual ports is none of this test's business.
    const asked = [];
    await page.route(/\/find$/, async (route) => {
      asked.push(route.request().postDataJSON().ports);
      const { body } = await owner.post('/endpoints/chat/find', { ports: [Number(new URL(ollama.url).port)] });
      await route.fulfill({ json: body });
    });
    await page.goto(`${server.url}/settings/models`);
    await button(page, 'Set up').last().click();
    const dialog = page.getByRole('dialog', { name: 'Language model' });
    const model = dialog.getByLabel('Model', { exact: true });
    await model.waitFor();
    expect(asked).toEqual([]);

    await dialog.getByRole('button', { name: 'Find Ollama' }).click();
    await expectText(dialog).toMatch(/Ollama\s+127.*2 models\s+Chosen/);
    expect(asked).toEqual([USUAL_CHAT_PORTS]);
    await model.selectOption('Type another name…');
    await button(dialog, 'List models').click();
    await model.and(dialog.locator('select')).selectOption('qwen3:8b');

    await button(dialog, 'Test and use').click();
    await expectText(dialog).toContain('can take minutes to load');
    await expectAccessible(page);
    await button(dialog, 'Stop').click();
    await expect.poll(() => held[0].closed).toBe(true);
    expect(await dialog.getByRole('alert').count()).toBe(0);
    expect((await owner.get('/endpoints/chat')).body.endpoint).toBeNull();

    await button(dialog, 'Test and use').click();
    await expect.poll(() => held).toHaveLength(2);
    streamReply(held[1], { summary: [{ text: 'It opens.', cites: [1] }] });
    await dialog.waitFor({ state: 'detached' });
    expect((await owner.get('/endpoints/chat')).body.endpoint).toMatchObject({
      url: `${ollama.url}/v1`,
      model: 'qwen3:8b',
    });
  });
});
