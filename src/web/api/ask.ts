import { createParser } from 'eventsource-parser';
import type { Question } from '../../protocol/ask.ts';
import { ApiError } from './errors.ts';
import { type ResultOf, toRequest } from './routes.ts';
import { withSession } from './session.ts';

type Answer = ResultOf<'POST /ask' | 'POST /recordings/{id}/ask'>;

function unreachable(): never {
  throw new ApiError();
}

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

/**
 * Asks about one meeting, or without an id about all. Not by way of `request`, which gives up sooner than a slow model
 * answers. The server limits the wait.
 */
export function ask(
  id: string | undefined,
  question: Omit<Question, 'stream'>,
  onDraft: (text: string) => void,
  signal: AbortSignal,
): Promise<Answer> {
  const streamed = { ...question, stream: true };
  const { method, url, body } = id
    ? toRequest('POST /recordings/{id}/ask', { params: { id }, body: streamed })
    : toRequest('POST /ask', { body: streamed });
  const options = { method, headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body), signal };
  return withSession(async () => {
    const response = await fetch(url, options).catch(unreachable);
    if (!response.ok) throw new ApiError(response.status, await response.text());
    const isStream = response.headers.get('content-type')?.startsWith('text/event-stream');
    return isStream ? readEvents(response, onDraft) : response.json();
  });
}
