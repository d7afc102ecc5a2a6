import { expect, test } from 'vitest';
import { moonshineArchive } from '../../server/models/moonshine-archive.ts';
import { entryFor, sendJson, serve, writeCatalogue } from '../../server/models/support.ts';
import { button, describeInBrowser, expectAccessible, expectText } from '../../support/browser.ts';
import { fixture } from '../../support/client.ts';
import { ownServer } from '../../support/lifetimes.ts';
import { SECOND, sentencePcm } from '../../support/spoken.ts';

const OPENING = 'Good morning, everyone. Today we have to decide when the new website will be ready.';
const files = { encoder: 'encoder', decoder: 'decoder', tokens: 'tokens' };
const archive = moonshineArchive();

describeInBrowser('stepping up from the built-in models', (openPage) => {
  test('one click falls back to Whisper, outlasts a reload, and leads to redoing a meeting', async () => {
    const server = await ownServer();
    const owner = await server.setUp();
    const held = [];
    const { url } = await serve((request, response) =>
      request.url === '/whisper' ? held.push(response) : response.writeHead(404).end(),
    );
    // Copies of the built-in model take both Whispers' places, so that no download leaves this machine.
    const copy = (id) => entryFor(archive, { id, family: 'moonshine', url: `${url}/whisper`, files });
    writeCatalogue(server.dataDir, { mirror: url, models: [copy('whisper-small'), copy('whisper-base')] });
    expect((await owner.post('/model-setup', { languages: ['klingon'] })).body.detail).toContain('two-letter');
    const form = new FormData();
    form.append('file', new Blob([fixture('sentence.wav')]), 'sentence.wav');
    const encoded = new Response(form);
    const headers = { 'content-type': encoded.headers.get('content-type') };
    const imported = await owner.post(
      '/recordings/import?language=de',
      Buffer.from(await encoded.arrayBuffer()),
      headers,
    );
    const { id } = imported.body;
    expect(await owner.processed(id)).toMatchObject({ stated_language: 'de', language: 'en' });
    server.sql('update recordings set is_other_language = 1');

    const page = await openPage(`${server.url}/meetings/${id}`, owner);
    await page.getByRole('link', { name: 'Install a model for other languages' }).waitFor();
    await page.goto(server.url);
    const offer = page.getByRole('region', { name: 'Get better transcripts' });
    await offer.getByLabel('Add a language').selectOption('ja');
    await expectText(offer).toMatch(/Words: whisper.*A download of .* An hour of meeting should take/s);
    await offer.getByLabel('Add a language').selectOption('de');
    await expectText(offer).toContain('Words: Parakeet');
    await expectAccessible(page);
    await offer.getByRole('button', { name: 'Download' }).click();
    await expect.poll(() => held).toHaveLength(1);
    await page.reload();
    await expectText(offer).toMatch(/could not be downloaded, so whisper-\w+ is tried instead.*Downloading/s);
    held[0].end(archive);
    await expectText(offer).toMatch(/In use.*Neural voices\s+It could not be downloaded.*may be offline/s);
    await button(page, 'Redo 1 meeting').waitFor();
    await button(offer, 'Done').click();
    await offer.waitFor({ state: 'detached' });
    expect((await owner.get('/model-setup')).body).toEqual({ is_offered: false, languages: ['en', 'de'], steps: [] });

    await button(page, 'Redo 1 meeting').click();
    await expect
      .poll(() => owner.recording(id))
      .toMatchObject({ model: expect.stringMatching(/^whisper/), warning: null });
  });

  test('a live meeting is edited while an endpoint reads it, and open typing outlasts the new transcript', async () => {
    const server = await ownServer();
    const owner = await server.setUp();
    let [text, isHeld] = [OPENING, false];
    const languages = [];
    const { url } = await serve(async (request, response) => {
      languages.push(/name="language"\s+(\w+)/.exec(request.body.toString('latin1'))?.[1]);
      await expect.poll(() => isHeld).toBe(false);
      sendJson(response, 200, { text });
    });
    await owner.put('/endpoints/transcription', { url, model: 'large' });
    [text, isHeld] = ['The meeting will begin on Monday morning.', true];
    const page = await openPage(`${server.url}/settings`, owner);
    await page.getByLabel('Language of your meetings').selectOption('fr');
    await expect.poll(async () => (await owner.get('/users/me/language')).body.language).toBe('fr');
    const id = await owner.createRecording({ language: 'en' });
    await owner.putPiece(id, 0, sentencePcm(), 'mic');
    await owner.post(`/recordings/${id}/finish`, { lengths: { mic: 4 * SECOND } });
    expect(await owner.processed(id)).toMatchObject({ status: 'ready', model: 'moonshine-tiny', is_improving: true });

    await page.goto(`${server.url}/meetings/${id}`);
    await page.getByRole('progressbar', { name: 'A better transcript is on its way' }).waitFor();
    await page
      .getByRole('region', { name: 'Transcript' })
      .getByText(/Monday/)
      .dblclick();
    await page.getByLabel('Passage', { exact: true }).fill('We meet on Tuesday.');
    const replaced = page.waitForResponse(
      async (response) => response.url().includes(`${id}/transcript`) && (await response.text()).includes('will begin'),
    );
    isHeld = false;
    await replaced;
    await page.getByRole('progressbar').waitFor({ state: 'detached' });
    // Leaving the page saves too.
    await page.getByRole('link', { name: 'Meetings', exact: true }).first().click();
    await expect
      .poll(async () => (await owner.transcript(id)).segments)
      .toMatchObject([{ text: 'We meet on Tuesday.' }]);
    await page.goBack();
    expect(languages.at(-1)).toBe('en');

    await expect.poll(() => owner.recording(id)).toMatchObject({ model: 'large', audio_type: 'audio/ogg' });
    await page.getByRole('tab', { name: 'Speakers' }).click();
    await button(page, 'Transcribe again…').click();
    await page.getByRole('dialog').getByLabel('Language').selectOption('Automatic');
    await button(page, 'Transcribe again').click();
    await expect.poll(async () => (await owner.recording(id)).stated_language).toBe('auto');
  });
});
