import { expect, test } from 'vitest';
import { CHAT_KEY, streamReply } from '../../support/chat.ts';
import { sharedServer } from '../../support/lifetimes.ts';
import { sendJson, serve } from '../models/support.ts';

const shared = sharedServer();
const portOf = ({ url }) => Number(new URL(url).port);
const listing = (owned_by, ...ids) => ({ object: 'list', data: ids.map((id) => ({ id, owned_by })) });
const serveJson = (body) => serve((_, response) => sendJson(response, 200, body));

test('servers are found on the ports given, and whatever else listens there is passed over', async () => {
  const ollama = await serveJson(listing('library', 'qwen3:8b', 'nomic-embed-text:latest', 'gemma3:4b'));
  const studio = await serveJson(listing('organization_owner', 'phi-4'));
  const empty = await serveJson({ object: 'list', data: null });
  const elsewhere = await serveJson(listing('llamacpp', 'hidden'));
  const others = [
    await serve((_, response) => response.writeHead(302, { location: `${elsewhere.url}/v1/models` }).end()),
    await serve((_, response) => response.end('<html>')),
    await serve((_, response) => response.destroy()),
    await serve(() => {}),
  ];
  const ports = [ollama, studio, empty, ...others].map(portOf);
  expect((await shared.owner.post('/endpoints/chat/find', { ports })).body.items).toEqual([
    { name: 'Ollama', url: `${ollama.url}/v1`, models: ['gemma3:4b', 'qwen3:8b'] },
    { name: 'LM Studio', url: `${studio.url}/v1`, models: ['phi-4'] },
    { name: null, url: `${empty.url}/v1`, models: [] },
  ]);
  expect(ollama.requests).toMatchObject([{ method: 'GET', url: '/v1/models' }]);
  expect(elsewhere.requests).toEqual([]);
});

test('a typed address lists its models, and the stored key goes only to its own address', async () => {
  const own = await serve((request, response) =>
    request.method === 'GET'
      ? sendJson(response, 200, listing('me', 'scribe'))
      : streamReply(response, { summary: [{ text: 'It opens.', cites: [1] }] }),
  );
  const url = `${own.url}/v1/chat/completions`;
  const list = async (input) => (await shared.owner.post('/endpoints/chat/models', input)).body;
  await shared.owner.put('/endpoints/chat', { url, model: 'scribe', api_key: CHAT_KEY });
  expect(await list({ url })).toEqual({ models: ['scribe'] });
  expect(own.requests.at(-1)).toMatchObject({ url: '/v1/models', headers: { authorization: `Bearer ${CHAT_KEY}` } });
  await shared.owner.post('/endpoints/chat/find', { ports: [portOf(own)] });
  expect(own.requests.at(-1).headers.authorization).toBeUndefined();

  const other = await serve((_, response) => sendJson(response, 401, {}));
  expect((await list({ url: other.url })).detail).toContain('give the key again');
  expect((await list({ url: `${other.url}?api-version=2024-10-21`, api_key: '' })).detail).toContain('deployments');
  expect(other.requests).toEqual([]);
  expect((await list({ url: other.url, api_key: 'wrong' })).detail).toContain('did not accept the API key');
  await shared.owner.delete('/endpoints/chat');
});
