// Stand-ins for particular services, which refuse what those refuse.
import { expect, test } from 'vitest';
import { testTranscription } from '../../../src/server/models/remote.ts';
import { sendJson, serve } from '../models/support.ts';
import { formOf, OPENING, withRecogniser } from './support.ts';

const KEY = 'key-of-the-service';
const GRANULARITIES = 'timestamp_granularities[]';
const SECOND = new Int16Array(16_000);

/** `answer` gets the form and the request, and gives a status and a body. */
function serveAt(path, answer) {
  return serve(async (request, response) => {
    if (request.url !== path) return sendJson(response, 404, { detail: `No ${request.url}` });
    sendJson(response, ...answer(await formOf(request), request));
  });
}

function trialOf(url) {
  return testTranscription({ url, model: 'whisper', key: '' }, new AbortController().signal);
}

test.for([400, 422, 500])('a service that answers %i to word times is asked for none', async (status) => {
  const { url } = await serveAt('/v1/audio/transcriptions', (form) =>
    form.has(GRANULARITIES) ? [status, {}] : [200, { text: OPENING }],
  );
  expect((await trialOf(`${url}/v1`)).options).toEqual({ response_format: 'verbose_json' });
});

test.for([
  ['/inference', ''],
  ['/inference', '/inference'],
  ['/v1/audio/transcriptions', '/v1'],
])('whisper.cpp at %s, typed as "%s", is told to find the language', async ([path, typed]) => {
  const { url } = await serveAt(path, (form) => {
    const language = { auto: 'german', fr: 'french' }[form.get('language')] ?? 'english';
    return [200, { text: OPENING, language, segments: [{ text: OPENING, words: [{ word: 'Good', t_dtw: -1 }] }] }];
  });
  await withRecogniser({ url: url + typed, model: 'any' }, async (read) => {
    expect([(await read(SECOND)).language, (await read(SECOND, 'fr')).language]).toEqual(['de', 'fr']);
  });
});

test('a base address may end in /inference, and a wrong one is reported for its likely route', async () => {
  const { url } = await serveAt('/inference/audio/transcriptions', () => [200, { text: OPENING }]);
  expect((await trialOf(`${url}/inference`)).path).toBe('/audio/transcriptions');
  const other = await serveAt('/v1/audio/transcriptions', () => [200, { text: OPENING }]);
  await expect(trialOf(other.url)).rejects.toThrow(/ends in \/v1.*No \/audio\/transcriptions/);
});

test.for(['/', '/openai/deployments/whisper/', '/openai/deployments/whisper/audio/translations'])(
  'Azure, typed as %s, gets its version, its header and a request for word times',
  async (typed) => {
    const version = '?api-version=2024-10-21';
    const path = `/openai/deployments/whisper/audio/transcriptions${version}`;
    const { url, requests } = await serveAt(path, (_, { headers }) =>
      headers['api-key'] === KEY && !headers.authorization ? [200, { text: OPENING }] : [401, {}],
    );
    await withRecogniser({ url: url + typed + version, model: 'whisper', api_key: KEY }, (read) => read(SECOND));
    const form = await formOf(requests.at(-1));
    expect([...new Set(form.keys())]).toEqual(['response_format', GRANULARITIES, 'model', 'file']);
    expect(form.getAll(GRANULARITIES)).toEqual(['word', 'segment']);
    expect(requests).toHaveLength(2);
  },
);
