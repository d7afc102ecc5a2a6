import { expect, test } from 'vitest';
import { z } from 'zod';
import { chatForJson } from '../../../src/server/model-servers/chat.ts';
import { composeNotes } from '../../../src/server/notes/compose.ts';
import { OVERVIEW, segmentsOf, streamReply } from '../../support/chat.ts';
import { sendJson, serve } from '../models/support.ts';

const GOOD = { word: 'café 倉庫' };
const good = (response) => streamReply(response, GOOD);
const events = (text) => (response) => response.writeHead(200, { 'content-type': 'text/event-stream' }).write(text);

async function chatWith(handle, timeoutMs = 20_000) {
  const { url } = await serve(handle);
  const retries = { timeoutMs, tries: 2, firstPauseMs: 1 };
  return { model: 'scribe', endpoint: async () => ({ url, key: '' }), retries, signal: new AbortController().signal };
}

async function ask(replies, timeoutMs) {
  const chat = await chatWith((_, response, n) => (replies[n] ?? replies[0])(response), timeoutMs);
  return chatForJson(chat, { instructions: '', data: '', form: {} }, z.object({ word: z.string() }));
}

test.each([
  ['a stream', good],
  ['a whole reply', (r) => sendJson(r, 200, { choices: [{ message: { content: JSON.stringify(GOOD) } }] })],
  [
    'thoughts and a fence',
    (r) => streamReply(r, `<think>{"word":"no"}</think>Here:\n\`\`\`json\n${JSON.stringify(GOOD)}\n\`\`\``),
  ],
  ['a 429', (r) => sendJson(r, 429, { error: { message: 'Slow down' } }, { 'retry-after': '0' }), good],
  ['a stream that breaks off', (r) => streamReply(r, '{"wo', null), good],
  ['prose', (r) => streamReply(r, 'Certainly!'), good],
])('the answer is read after %s', async (_, ...replies) => {
  expect(await ask(replies)).toEqual(GOOD);
});

test.each([
  ['is limiting the rate', (r) => sendJson(r, 429, {})],
  ['not in the OpenAI format', events('data: {"choices":\n\n')],
  ['not in the OpenAI format', (r) => r.end('<html>')],
  ['failed in the middle', events('data: {"error":{"message":"Out of memory"}}\n\n')],
  ['ran out of room', (r) => streamReply(r, '{"wo', 'length')],
  ['not answer in the form', (r) => streamReply(r, '<think>{"word":"no"}')],
])('a failure is named: %s', async (cause, reply) => {
  await expect(ask([reply])).rejects.toThrow(cause);
});

test('a stream that stalls is given up', async () => {
  await expect(ask([events(': waiting\n\n')], 50)).rejects.toThrow('did not answer within');
});

test('a long meeting goes in parts, smaller ones for a small model, and its summary is condensed', async () => {
  const passages = segmentsOf(Array.from({ length: 300 }, (_, n) => ['Tom', `Item${n} ${'and so on '.repeat(15)}`]));
  const read = [];
  const chat = await chatWith(({ body }, response) => {
    if (body.length > 6000) return sendJson(response, 400, { error: { message: 'maximum context length is 2048' } });
    const { transcript } = JSON.parse(JSON.parse(body).messages[1].content);
    if (!transcript) return streamReply(response, OVERVIEW);
    const last = { text: transcript.at(-1).text.split(' ')[0], cites: [transcript.length] };
    if (transcript[0].speaker) read.push(...transcript.map(({ text }) => text));
    streamReply(response, { summary: [last], decisions: [last] });
  });
  const { lines } = await composeNotes(chat, { heldAt: 0, passages, liveNotes: [] });
  expect(read).toEqual(passages.map(({ text }) => text));
  expect(lines.filter(({ kind }) => kind === 'summary')).toHaveLength(1);
  expect(lines.length).toBeGreaterThan(10);
  for (const { text, start } of lines) expect(text).toBe(`Item${start / 10}`);
});
