import { expect, test, vi } from 'vitest';
import { importMeeting, streamReply, useChat } from '../../support/chat.ts';
import { sharedServer } from '../../support/lifetimes.ts';

const shared = sharedServer();
const DAY_MS = 86_400_000;

function write(response, content) {
  if (!response.headersSent) response.writeHead(200, { 'content-type': 'text/event-stream' });
  response.write(`data: ${JSON.stringify({ choices: [{ delta: { content } }] })}\n\n`);
}

/** Asks with a model that has written half of its answer, and waits for the first draft. */
async function useHalfAnswer(client, id) {
  let model;
  await useChat(shared.owner, (response) => {
    model = response;
    write(response, '{"answer":[{"text":"They are lea');
  });
  const { body } = await client.open('POST', `/recordings/${id}/ask`, { question: 'The forklifts?', stream: true });
  let events = '';
  const ended = (async () => {
    for await (const chunk of body) events += chunk;
    return events;
  })();
  await vi.waitUntil(() => events.includes('event: draft\ndata: {"text":"They are lea"}'), { timeout: 20_000 });
  return { model, ended };
}

test('a question finds its meeting by who spoke and when, and a follow-up keeps to it', async () => {
  const user = await shared.owner.addUser();
  for (const [title, speaker, daysAgo] of [
    ['Old', 'Ana', 40],
    ['Recent', 'Ben', 1],
    ['Latest', 'Cleo', 0],
  ]) {
    const id = await importMeeting(
      user,
      [
        [speaker, 'The crane rental costs too much.'],
        ['Dev', 'Our scaffolding arrives by lorry.'],
      ],
      title,
    );
    await user.patch(`/recordings/${id}`, { held_at: new Date(Date.now() - daysAgo * DAY_MS).toISOString() });
  }
  const ask = async (question, ...earlier) =>
    (await user.post('/ask', { question, earlier: earlier.map((question) => ({ question })) })).body;
  const first = async (...questions) =>
    (await ask(...questions)).sources.map(({ title, start }) => `${title} ${start}`)[0];

  expect(await first('What did Ana say about the crane?')).toBe('Old 0');
  expect(await first('What was said about cranes yesterday?')).toBe('Recent 0');
  expect(await first('What about the scaffolding?', 'What was said about cranes yesterday?')).toBe('Recent 10');
  expect(await first('What was said about scaffolding in the last meeting?')).toBe('Latest 10');
  expect(await first('What did Ana say the crane rental was in January 2001?')).toBe('Old 0');
  expect(await first('When was the last time Ana mentioned the crane?')).toBe('Old 0');
  expect(await ask('Who feeds the giraffe?')).toMatchObject({ sources: [], is_doubtful: true });
});

test('an answer streams, and ends with its sources', async () => {
  const { model, ended } = await useHalfAnswer(shared.owner, await importMeeting(shared.owner));
  write(model, 'sed.","cites":[3]}]}');
  model.end(`data: ${JSON.stringify({ choices: [{ delta: {}, finish_reason: 'stop' }] })}\n\ndata: [DONE]\n\n`);
  expect(JSON.parse((await ended).split('event: answer\ndata: ')[1])).toMatchObject({
    statements: [{ text: 'They are leased.', sources: [0] }],
    sources: [{ text: expect.stringContaining('forklifts') }],
  });
});

test('T9 a share that ends while an answer streams gets no more of it', async () => {
  const [id, guest] = [await importMeeting(shared.owner), await shared.owner.addUser()];
  await shared.owner.post(`/recordings/${id}/shares`, { username: guest.user.username, role: 'viewer' });
  const { model, ended } = await useHalfAnswer(guest, id);
  await shared.owner.delete(`/recordings/${id}/shares/${guest.user.id}`);
  write(model, 'sed from Northgate');
  expect(await ended).toContain('event: error\ndata: {"code":"not_found"');
  expect(await ended).not.toContain('Northgate');
});

test('a model is given the earlier questions, and one that cites nothing has found no answer', async () => {
  const id = await importMeeting(shared.owner);
  const chat = await useChat(shared.owner, (response) => streamReply(response, { answer: [] }));
  const earlier = [{ question: 'What about the forklifts?', answer: 'They are leased.' }];
  const { body } = await shared.owner.post(`/recordings/${id}/ask`, { question: 'Why?', earlier });
  expect(body).toMatchObject({ model: 'scribe', sources: [], is_doubtful: true });
  expect(JSON.stringify(chat.seen)).toContain('They are leased.');
});
