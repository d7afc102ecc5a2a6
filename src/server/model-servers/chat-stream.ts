import { createParser } from 'eventsource-parser';
import { z } from 'zod';
import { parseJson } from './client.ts';
import { EndpointError, notOpenAi } from './errors.ts';

export interface Reply {
  content: string;
  /** Why the model stopped, if the service says. */
  finishReason?: string | null;
}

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

export async function readStreamedReply(body: AsyncIterable<Uint8Array>): Promise<Reply> {
  let content = '';
  for await (const data of eventsOf(body)) {
    if (data.trim() === '[DONE]') return { content };
    const chunk = chunkSchema.safeParse(parseJson(data)).data;
    if (!chunk) throw notOpenAi();
    if (chunk.error) throw new EndpointError('failed in the middle of its answer', { mayPass: true });
    const choice = chunk.choices?.[0];
    content += choice?.delta?.content ?? '';
    if (choice?.finish_reason) return { content, finishReason: choice.finish_reason };
  }
  throw new EndpointError('broke off its answer', { mayPass: true });
}
