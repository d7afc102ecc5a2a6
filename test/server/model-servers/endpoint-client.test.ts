import { expect, test } from 'vitest';
import { z } from 'zod';
import { chatForJson } from '../../../src/server/model-servers/chat.ts';
import { callEndpoint, JOB_RETRIES } from '../../../src/server/model-servers/client.ts';
import { languageCode } from '../../../src/server/models/spoken-language.ts';
import { sendJson, serve } from '../models/support.ts';

const KEY = 'key-of-the-service';

async function callWith(handle, { timeoutMs = 60_000, signal = new AbortController().signal } = {}) {
  const { url, requests } = await serve(handle);
  const outcome = await callEndpoint({
    endpoint: async () => ({ url, model: 'any', key: KEY }),
    path: '/work',
    body: '{}',
    answerSchema: z.object({ text: z.string() }),
    retries: { timeoutMs, tries: 3, firstPauseMs: 1 },
    signal,
  }).then(
    ({ text }) => text,
    ({ message }) => message,
  );
  return { outcome, tries: requests.length };
}

const said = (message, code = null) => ({ error: { message, type: 'any', param: null, code } });
const groqLimit = (limit) => said(`Rate limit reached for model \`whisper\` on ${limit}: Limit 20, Used 20.`);

test.for([
  [400, said('Bad audio.'), {}, 1, 'refused the request (status 400): Bad audio.'],
  [400, said(`No such key:\n${KEY}`), {}, 1, 'refused the request (status 400): No such key: [key]'],
  [401, said('Incorrect API key provided: key-***vice'), {}, 1, 'did not accept the API key (status 401)'],
  [404, { detail: 'Not Found' }, {}, 1, expect.stringMatching(/ends in \/v1.*Not Found/)],
  [413, 'Too large', {}, 1, 'refused the request as too large (status 413)'],
  [429, said('Pay up.', 'insufficient_quota'), {}, 1, 'says that the quota is used up'],
  [429, said('Slow down.'), {}, 3, 'is limiting the rate of requests (status 429): Slow down.'],
  [429, {}, { 'retry-after': '86400' }, 1, 'is limiting the rate of requests (status 429)'],
  [429, {}, { 'retry-after': 'Fri, 01 Jan 2100 00:00:00 GMT' }, 1, expect.stringContaining('429')],
  [429, groqLimit('requests per minute (RPM)'), {}, 3, expect.stringContaining('limiting the rate')],
  [
    429,
    groqLimit('requests per day (RPD)'),
    { 'retry-after': '0' },
    1,
    expect.stringContaining('daily limit of requests'),
  ],
  [
    413,
    groqLimit('seconds of audio per day (ASPD)'),
    {},
    1,
    expect.stringContaining('daily limit of seconds of audio'),
  ],
  [400, said('The response was filtered.', 'content_filter'), {}, 1, expect.stringContaining('its content filter')],
  [400, { detail: said('Unknown model.') }, {}, 1, 'refused the request (status 400): Unknown model.'],
  [200, { error: `failed to read audio data ${KEY}` }, {}, 1, 'failed: failed to read audio data [key]'],
  [503, { error: 'Loading' }, {}, 3, 'failed (status 503): Loading'],
  [307, {}, { location: '/elsewhere' }, 1, expect.stringContaining('redirects elsewhere')],
  [200, { words: [] }, {}, 1, 'gave an answer that is not in the OpenAI format'],
])('status %i with %j and %j is tried %i times', async ([status, body, headers, tries, outcome]) => {
  expect(await callWith((_, response) => sendJson(response, status, body, headers))).toEqual({ tries, outcome });
});

test('a broken connection is tried again, and a rate limit no sooner than it asks', async () => {
  let opensAt = 0;
  const result = await callWith((_, response, count) => {
    if (count === 0) return response.destroy();
    opensAt ||= Date.now() + 250;
    if (Date.now() < opensAt) return sendJson(response, 429, {}, { 'retry-after': '0.3' });
    return sendJson(response, 200, { text: 'Hello' });
  });
  expect(result).toEqual({ tries: 3, outcome: 'Hello' });
});

test('silence, an endless answer and a cancelled job each end the call', async () => {
  expect((await callWith(() => {}, { timeoutMs: 20 })).outcome).toBe('did not answer within 0.02 s');
  const huge = await callWith((_, response) => sendJson(response, 200, { text: 'a'.repeat(5 * 1024 ** 2) }));
  expect(huge).toEqual({ tries: 1, outcome: 'gave an answer that is too large' });
  const job = new AbortController();
  const cancelled = await callWith(() => job.abort(new Error('Cancelled')), { signal: job.signal });
  expect(cancelled).toEqual({ tries: 1, outcome: 'Cancelled' });
});

test('an answer with Python’s NaN in it is read', async () => {
  const { outcome } = await callWith((_, response) => response.end('{"text": "NaN", "start": NaN, "end":-Infinity}'));
  expect(outcome).toBe('NaN');
});

test.for(['message', 'delta'])('a chat %s that a content filter stopped is not asked for again', async (field) => {
  const choices = [{ [field]: { content: '{}' }, finish_reason: 'content_filter' }];
  const { url, requests } = await serve((_, response) => {
    if (field === 'message') return sendJson(response, 200, { choices });
    // Azure's first event has no choices.
    const events = [{ choices: [] }, { choices }].map((event) => `data: ${JSON.stringify(event)}\n\n`);
    response.writeHead(200, { 'content-type': 'text/event-stream' }).end(events.join(''));
  });
  const endpoint = async () => ({ url: `${url}?api-version=2024-10-21`, model: 'gpt', key: KEY });
  const chat = { model: 'gpt', endpoint, retries: JOB_RETRIES, signal: new AbortController().signal };
  await expect(chatForJson(chat, { instructions: '', data: '' }, z.object({}))).rejects.toThrow('its content filter');
  expect(requests.map(({ url }) => url)).toEqual(['/openai/deployments/gpt/chat/completions?api-version=2024-10-21']);
});

test('a language is known by its name or its code', () => {
  const reported = ['english', 'German', 'fr', 'pt-BR', 'bengali', 'haitian creole', 'constructor', ''];
  expect(reported.map(languageCode)).toEqual(['en', 'de', 'fr', 'pt', 'bn', 'ht', undefined, undefined]);
});
