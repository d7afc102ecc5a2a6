import { expect, test } from 'vitest';
import { fixture } from '../../support/client.ts';
import { sharedServer } from '../../support/lifetimes.ts';
import { sendJson, serve } from '../models/support.ts';
import { formOf, OPENING } from './support.ts';

const PATH = '/endpoints/transcription';
const KEY = 'key-that-must-stay-secret';
const shared = sharedServer({ SUBROSA_LOG_LEVEL: 'debug' });

test('it is off by default, and a service that misreads the sample is not used', async () => {
  const { owner } = shared;
  const { url } = await serve((_, response) => sendJson(response, 200, { text: 'Thanks for watching!' }));
  expect(await owner.put(PATH, { url, model: 'poor' })).toMatchObject({
    status: 422,
    body: { code: 'endpoint_failed', detail: expect.stringContaining('misread the sample meeting') },
  });
  for (const bad of [
    `${url}/v1?key=1`,
    `${url}?api-version=1&key=1`,
    url.replace('//', '//name:word@'),
    url.replace('http', 'ftp'),
    'gpu',
  ]) {
    expect((await owner.put(PATH, { url: bad, model: 'any' })).status, bad).toBe(400);
  }
  expect((await owner.get(PATH)).body).toEqual({ endpoint: null });
  const { body } = await owner.get('/transcription');
  expect(body).toEqual({ model: 'moonshine-tiny', is_built_in: true, audio_sent_to: null });
});

test('a service reads meetings until it is turned off, and its key goes nowhere else', async () => {
  const { owner, server } = shared;
  let answer = (response) => sendJson(response, 200, { text: OPENING });
  const service = await serve(async (request, response) => {
    const isPlain = (await formOf(request)).get('response_format') === 'json';
    return isPlain ? answer(response) : sendJson(response, 400, { error: { message: 'Only json.' } });
  });
  const url = `${service.url}/v1`;
  expect((await owner.put(PATH, { url: `${url}/`, model: 'large', api_key: KEY })).body).toEqual({ answer: OPENING });
  expect((await owner.get(PATH)).body).toEqual({ endpoint: { url, model: 'large', has_key: true } });
  expect((await owner.get('/transcription')).body.audio_sent_to).toBe(new URL(url).host);

  const other = await serve(() => {});
  expect((await owner.post(`${PATH}/test`, { url: other.url, model: 'large' })).body.detail).toContain('key again');
  expect(other.requests).toEqual([]);

  expect((await owner.put('/transcription/language', { language: 'klingon' })).status).toBe(400);
  await owner.put('/transcription/language', { language: 'de' });
  answer = (response) => sendJson(response, 200, { text: ' Guten Morgen.\n' });
  const id = await owner.upload(fixture('sentence.wav'));
  expect(await owner.processed(id)).toMatchObject({ status: 'ready', model: 'large', language: 'de' });
  expect((await owner.transcript(id)).segments[0].text).toMatch(/^Guten Morgen\./);
  const sent = service.requests.at(-1);
  expect([sent.url, sent.headers.authorization]).toEqual(['/v1/audio/transcriptions', `Bearer ${KEY}`]);
  const form = Object.fromEntries(await formOf(sent));
  expect(form).toMatchObject({ model: 'large', language: 'de', file: { name: 'speech.wav' } });
  expect(await form.file.text()).toMatch(/^RIFF/);

  answer = async (response) => {
    await owner.delete(PATH);
    sendJson(response, 503, {}, { 'retry-after': '0' });
  };
  const before = service.requests.length;
  expect(await owner.processed(await owner.upload(fixture('sentence.wav')))).toMatchObject({
    error_code: 'endpoint_failed',
    error: expect.stringContaining('was turned off'),
  });
  expect(service.requests).toHaveLength(before + 1);

  const { items } = (await owner.get('/audit')).body;
  expect(items.slice(0, 3).map(({ action, detail }) => `${action} ${detail}`)).toEqual([
    `endpoint_removed transcription: large at ${url}`,
    'language_changed de',
    `endpoint_set transcription: large at ${url}`,
  ]);
  expect(server.stores(KEY)).toBe(false);
  expect(server.output).not.toContain(KEY);
});
