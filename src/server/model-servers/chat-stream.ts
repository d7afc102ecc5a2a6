import { createParser } from 'eventsource-parser';
import { z } from 'zod';
import { parseJson } from './client.ts';
import { EndpointError, notOpenAi, reasonIn } from './errors.ts';

export interface Reply {
  content: string;
  /** Why the model stopped, if the service says. */
  finishReason?: string | null;
  /** How many tokens of the prompt Ollama read, which is its only sign of having dropped some. */
  ollamaPromptTokens?: number;
}

/** The same work may succeed with less text. */
export class NoRoomError extends EndpointError {}

/** Servers written in Go speak of a "context" when a request is cancelled, too. */
export const SAYS_TOO_LONG =
  /context(?! canceled| deadline)|too (long|large|many tokens)|token limit|maximum.{0,30}(length|tokens)/i;

const contentSchema = z.object({ content: z.string().nullish() });
const finish_reason = z.string().nullish();

/** From a service that does not stream. */
export const wholeReplySchema = z
  .object({ choices: z.array(z.object({ message: contentSchema.nullish(), finish_reason })).min(1) })
  .transform(
    ({ choices: [choice] }): Reply => ({
      content: choice?.message?.content ?? '',
      finishReason: choice?.finish_reason,
    }),
  );

const chunkSchema = z.object({
  choices: z.array(z.object({ delta: contentSchema.nullish(), finish_reason })).nullish(),
  error: z.unknown().optional(),
  system_fingerprint: z.unknown().optional(),
  usage: z.object({ prompt_tokens: z.number() }).nullish().catch(null),
});

async function* eventsOf(body: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
  const events: string[] = [];
  const parser = createParser({ onEvent: ({ data }) => events.push(data) });
  const decoder = new TextDecoder();
  for await (const bytes of body) {
    parser.feed(decoder.decode(bytes, { stream: true }));
    yield* events.splice(0);
  }
}

/** LM Studio reports a prompt that is too long in this way, after status 200. */
function failureInStream(reason: string): EndpointError {
  if (SAYS_TOO_LONG.test(reason)) return new NoRoomError(`has no room for the text: ${reason}`);
  return new EndpointError(`failed in the middle of its answer${reason && `: ${reason}`}`, { mayPass: true });
}

/** Thoughts that come in a field of their own are passed over. */
export async function readStreamedReply(
  body: AsyncIterable<Uint8Array>,
  key: string,
  onContent?: (contentSoFar: string) => void,
): Promise<Reply> {
  const reply: Reply = { content: '' };
  for await (const data of eventsOf(body)) {
    if (data.trim() === '[DONE]') return reply;
    const json = parseJson(data);
    const chunk = chunkSchema.safeParse(json).data;
    if (!chunk || chunk.error) {
      const reason = reasonIn(json, key);
      throw chunk || reason ? failureInStream(reason) : notOpenAi();
    }
    const choice = chunk.choices?.[0];
    if (choice?.delta?.content) {
      reply.content += choice.delta.content;
      onContent?.(reply.content);
    }
    reply.finishReason ||= choice?.finish_reason;
    // Ollama's count of tokens comes after its last words.
    if (chunk.system_fingerprint === 'fp_ollama') reply.ollamaPromptTokens = chunk.usage?.prompt_tokens;
    else if (reply.finishReason) return reply;
  }
  if (reply.finishReason) return reply;
  throw new EndpointError('broke off its answer', { mayPass: true });
}
