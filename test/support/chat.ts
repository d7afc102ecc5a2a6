import { onTestFinished, vi } from 'vitest';
import { serve } from '../server/models/support.ts';

export const CHAT_KEY = 'chat-key-that-must-stay-secret';

/** A Monday. */
export const HELD_AT = new Date(2025, 2, 3, 12);

export const PLANNING = [
  ['Maya Chen', 'Good morning, everyone. Can you hear me? I will share my screen.'],
  ['Maya Chen', 'The warehouse move is two weeks behind because the racking supplier missed a delivery.'],
  ['Tom Okafor', 'A second supplier can deliver the racking in ten days, but it costs eight percent more.'],
  ['Maya Chen', 'Maybe we will drop the mezzanine. Have we decided on the forklifts?'],
  ['Tom Okafor', 'We agreed to lease the forklifts instead of buying them.'],
  ['Tom Okafor', "I'll send the revised contract to Northgate by Wednesday."],
  ['Maya Chen', 'Ines, could you book the fire inspection?'],
  ['Ines Duarte', "Sure, I'll do that tomorrow."],
  ['Maya Chen', 'Customers should not notice the warehouse move, since both sites ship orders during April.'],
];

export function segmentsOf(turns) {
  return turns.map(([speaker, text], n) => ({ speaker, text, start: n * 10, end: n * 10 + 9 }));
}

/** Gives the id of a ready meeting with these turns, ten seconds apart, and no notes. */
export async function addMeeting(client, turns = PLANNING, title = 'Warehouse move') {
  const id = await client.createRecording({ title });
  const sql = client.server.sql.bind(client.server);
  const names = [...new Set(turns.map(([name]) => name))];
  for (const [n, name] of names.entries())
    sql('insert into speakers (recording_id, id, name) values (?, ?, ?)', id, n, name);
  sql(
    `insert into segments (recording_id, speaker_id, start, "end", text) values ${turns.map(() => '(?, ?, ?, ?, ?)')}`,
    ...segmentsOf(turns).flatMap(({ speaker, start, end, text }) => [id, names.indexOf(speaker), start, end, text]),
  );
  sql(
    "update recordings set status = 'ready', is_text_only = 1, duration = ?, held_at = ? where id = ?",
    turns.length * 10,
    +HELD_AT,
    id,
  );
  return id;
}

/** Gives the id of a meeting that is imported, and so can be searched and gets its notes by itself. */
export async function importMeeting(client, turns = PLANNING, title = 'Warehouse move') {
  const time = (seconds) => new Date(seconds * 1000).toISOString().slice(11, 23);
  const cues = segmentsOf(turns).map(
    ({ speaker, start, end, text }) => `${time(start)} --> ${time(end)}\n<v ${speaker}>${text}</v>`,
  );
  const { body } = await client.importFile(Buffer.from(['WEBVTT', ...cues].join('\n\n')), `${title}.vtt`);
  await client.processed(body.id);
  await settledNotes(client, body.id);
  return body.id;
}

export function settledNotes(client, id) {
  return vi.waitUntil(
    async () => {
      const { body } = await client.get(`/recordings/${id}/notes`);
      return body.status !== 'writing' && body;
    },
    { interval: 40, timeout: 20_000 },
  );
}

/** Streams `content` as OpenAI's reference describes, in writes that cut through events and characters. */
export function streamReply(response, content, finish_reason = 'stop') {
  const text = typeof content === 'string' ? content : JSON.stringify(content);
  const event = (delta, finish_reason = null) =>
    `data: ${JSON.stringify({ id: 'chatcmpl-1', object: 'chat.completion.chunk', choices: [{ index: 0, delta, finish_reason }] })}\n\n`;
  const deltas = (text.match(/.{1,9}/gsu) ?? []).map((content) => event({ content }));
  const ending = finish_reason ? [event({}, finish_reason), 'data: [DONE]\n\n'] : [];
  const bytes = Buffer.from(
    [': waiting\n\n', event({ role: 'assistant', content: '' }), ...deltas, ...ending].join(''),
  );
  response.writeHead(200, { 'content-type': 'text/event-stream' });
  for (let at = 0; at < bytes.length; at += 37) response.write(bytes.subarray(at, at + 37));
  response.end();
}

export const OVERVIEW = {
  title: 'Racking and forklifts',
  gist: 'The move is late, and the forklifts will be leased.',
  follow_up: 'Thanks, all.\n\nTom sends the contract.',
};

/**
 * Sets a chat service for the current test. Its `answer` gets the response, and the data that the model was given.
 * The last request for a meeting's notes, for its title, gist and follow-up, goes to `overview` and is not in `seen`.
 */
export async function useChat(admin, answer) {
  const chat = {
    seen: [],
    answer: (response) => streamReply(response, { summary: [{ text: 'It opens.', cites: [1] }] }),
    overview: (response) => streamReply(response, OVERVIEW),
  };
  const { url, requests } = await serve((request, response) => {
    const data = JSON.parse(JSON.parse(request.body).messages[1].content);
    if (data.notes) return chat.overview(response, data);
    chat.seen.push(data);
    chat.answer(response, data);
  });
  const saved = await admin.put('/endpoints/chat', { url: `${url}/v1`, model: 'scribe', api_key: CHAT_KEY });
  if (saved.status !== 200) throw new Error(saved.text);
  onTestFinished(() => admin.delete('/endpoints/chat'));
  return Object.assign(chat, { answer, seen: [], requests, host: new URL(url).host });
}
