import type { z } from 'zod';
import { readStreamedReply, wholeReplySchema } from './chat-stream.ts';
import { type Call, callEndpoint, parseJson } from './client.ts';
import { EndpointError, filtered } from './errors.ts';

export interface Chat extends Pick<Call<unknown>, 'endpoint' | 'retries' | 'signal'> {
  model: string;
}

export interface Prompt {
  instructions: string;
  /** What users said or typed. It never goes among the instructions. */
  data: string;
}

/** The same work may succeed with less text. */
export class NoRoomError extends EndpointError {}

const SAYS_TOO_LONG = /context|too (long|large|many tokens)|token limit|maximum.{0,30}(length|tokens)/i;
const REMINDER = '\nYour last reply could not be read. Reply with the JSON object and nothing else.';

/** Models put their thoughts, code fences and politeness around what was asked for. */
function jsonIn(content: string): unknown {
  const said = content.trimStart().startsWith('{') ? content : (content.split('</think>').at(-1) ?? '');
  if (said.trimStart().startsWith('<think>')) return undefined;
  return parseJson(said.slice(said.indexOf('{'), said.lastIndexOf('}') + 1));
}

async function complete({ model, ...call }: Chat, { instructions, data }: Prompt): Promise<string> {
  const messages = [
    { role: 'system', content: instructions },
    { role: 'user', content: data },
  ];
  const { content, finishReason } = await callEndpoint({
    ...call,
    path: '/chat/completions',
    body: JSON.stringify({ model, messages, stream: true }),
    answerSchema: wholeReplySchema,
    readEvents: readStreamedReply,
  }).catch((error: unknown) => {
    const isRefusal = error instanceof EndpointError && [400, 413, 422].includes(error.status ?? 0);
    throw isRefusal && SAYS_TOO_LONG.test(error.message) ? new NoRoomError(error.message) : error;
  });
  if (finishReason === 'content_filter') throw filtered();
  if (finishReason === 'length') {
    throw new NoRoomError('ran out of room for its answer. The model needs a larger context window');
  }
  return content;
}

/** Asks for a JSON object, and once more if the reply is none. Rejects with an `EndpointError`. */
export async function chatForJson<Shape>(chat: Chat, prompt: Prompt, schema: z.ZodType<Shape>): Promise<Shape> {
  for (const reminder of ['', REMINDER]) {
    const content = await complete(chat, { ...prompt, instructions: prompt.instructions + reminder });
    const reply = schema.safeParse(jsonIn(content));
    if (reply.success) return reply.data;
  }
  throw new EndpointError('did not answer in the form that was asked for. A larger model may do better');
}
