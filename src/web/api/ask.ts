import { createParser } from 'eventsource-parser';
import type { Question } from '../../protocol/ask.ts';
import { ApiError } from './errors.ts';
import { sendLong, unreachable } from './long-request.ts';
import { type ResultOf, toRequest } from './routes.ts';
import { withSession } from './session.ts';

type Answer = ResultOf<'POST /ask' | 'POST /recordings/{id}/ask'>;

async function readEvents({ status, body }: Response, onDraft: (text: string) => void): Promise<Answer> {
  let answer: Answer | undefined;
  const parser = createParser({
    onEvent({ event, data }): void {
      if (event === 'error') throw new ApiError(status, data);
      if (event === 'draft') onDraft(JSON.parse(data).text);
      if (event === 'answer') answer = JSON.parse(data);
    },
  });
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader() ?? unreachable();
  while (!answer) parser.feed((await reader.read().catch(unreachable)).value ?? unreachable());
  return answer;
}

/** Asks about one meeting, or without an id about all. */
export function ask(
  id: string | undefined,
  question: Omit<Question, 'stream'>,
  onDraft: (text: string) => void,
  signal: AbortSignal,
): Promise<Answer> {
  const streamed = { ...question, stream: true };
  const call = id
    ? toRequest('POST /recordings/{id}/ask', { params: { id }, body: streamed })
    : toRequest('POST /ask', { body: streamed });
  return withSession(async () => {
    const response = await sendLong(call, signal);
    const isStream = response.headers.get('content-type')?.startsWith('text/event-stream');
    return isStream ? readEvents(response, onDraft) : response.json();
  });
}
