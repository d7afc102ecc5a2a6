// The model is tiny. These tests prove the protocol and our handling of bad output, not the quality of notes.
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { answerFrom } from '../../../src/server/ask/answer.ts';
import { LLAMA_MODEL, spawnLlamaServer } from '../../../tools/peers/llama-server.ts';
import { addMeeting, PLANNING } from '../../support/chat.ts';
import { sharedServer } from '../../support/lifetimes.ts';
import { describeWith, findProgram } from '../../support/programs.ts';
import { freePort } from '../../support/server.ts';

const PROGRAM = process.env.SUBROSA_TEST_LLAMA_SERVER || findProgram('llama-server');
const TURNS = PLANNING.slice(4, 6);

/** Left to itself, the model rambles for minutes up to the sizes in our schemas, or says nothing. */
function withSmallSizes(key, value) {
  if (value?.type === 'string') return { ...value, minLength: 8, maxLength: Math.min(value.maxLength, 24) };
  if (value?.type !== 'array' || key === 'cites') return value;
  const count = ['summary', 'answer'].includes(key) ? 1 : 0;
  return { ...value, minItems: count, maxItems: count };
}

/** Changes nothing else of a request, and nothing of its answer. */
function shorteningRelay(port) {
  return createServer(async (incoming, response) => {
    const body = JSON.stringify(JSON.parse(Buffer.concat(await incoming.toArray()), withSmallSizes));
    const options = { host: '127.0.0.1', port, method: 'POST', path: incoming.url, agent: false };
    request(options, (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers)))
      .on('error', () => response.destroy())
      .end(body);
  });
}

describeWith('llama-server (on the PATH, or in SUBROSA_TEST_LLAMA_SERVER)', PROGRAM, 'a real llama.cpp', () => {
  const shared = sharedServer();
  let llama;
  let relay;
  let port;
  let url;
  let saved;

  beforeAll(async () => {
    port = await freePort();
    relay = shorteningRelay(port);
    await once(relay.listen(0, '127.0.0.1'), 'listening');
    url = `http://127.0.0.1:${relay.address().port}/v1`;
    llama = await spawnLlamaServer(PROGRAM, port);
    let output = '';
    llama.stderr.setEncoding('utf8').on('data', (text) => {
      output += text;
    });
    await vi.waitUntil(() => output.includes('loading model') || llama.exitCode !== null, 60_000);
    if (llama.exitCode !== null) throw new Error(output);
    // It may still be loading, which the test of a service has to wait out.
    saved = await shared.owner.put('/endpoints/chat', { url, model: LLAMA_MODEL });
  });
  afterAll(() => {
    llama?.kill('SIGKILL');
    relay?.close().closeAllConnections();
  });

  async function notesOf(turns) {
    const id = await addMeeting(shared.owner, turns);
    await shared.owner.post(`/recordings/${id}/notes`, {});
    const read = async () => (await shared.owner.get(`/recordings/${id}/notes`)).body;
    await expect.poll(read, { interval: 200, timeout: 110_000 }).not.toMatchObject({ status: 'writing' });
    return read();
  }

  test('it passes the test, is found, and lists its model', async () => {
    expect(saved).toMatchObject({ status: 200, body: { answer: expect.stringMatching(/\S/) } });
    const direct = `http://127.0.0.1:${port}/v1`;
    const found = await shared.owner.post('/endpoints/chat/find', { ports: [port] });
    expect(found.body.items).toEqual([{ name: 'llama.cpp', url: direct, models: [LLAMA_MODEL] }]);
    expect((await shared.owner.post('/endpoints/chat/models', { url: direct })).body.models).toEqual([LLAMA_MODEL]);
  });

  test('held to a schema, it writes notes that cite the meeting', async () => {
    const notes = await notesOf(TURNS);
    expect(notes).toMatchObject({ model: LLAMA_MODEL, error: null });
    expect(notes.lines.length).toBeGreaterThan(0);
    for (const { start } of notes.lines) expect([0, 10]).toContain(start);
  });

  test('its answers cite the meeting, and arrive bit by bit', async () => {
    const question = 'Will we lease the forklifts?';
    const id = await addMeeting(shared.owner, TURNS);
    const { body } = await shared.owner.post(`/recordings/${id}/ask`, { question });
    expect(body.model).toBe(LLAMA_MODEL);
    expect(body.statements.length).toBeGreaterThan(0);
    for (const { text } of body.sources) expect(TURNS.flat().join(' ')).toContain(text);

    const endpoint = async () => ({ url, key: '', isOutside: false });
    const retries = { timeoutMs: 100_000, tries: 1, firstPauseMs: 0 };
    const chat = { model: LLAMA_MODEL, endpoint, retries, signal: new AbortController().signal };
    const shown = [];
    const { statements } = await answerFrom(chat, question, body.sources, { onText: (text) => shown.push(text) });
    expect(shown.length).toBeGreaterThan(1);
    expect(shown.at(-1)).toBe(statements.map(({ text }) => text).join(' '));
  });

  test('a passage that overflows its context is reported, and notes are picked instead', async () => {
    const notes = await notesOf([['Tom Okafor', '倉庫'.repeat(400)]]);
    expect(notes).toMatchObject({ model: null, error: expect.stringContaining('context size') });
  });
});
