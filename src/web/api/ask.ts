import type { Question } from '../../protocol/ask.ts';
import { ApiError } from './errors.ts';
import { type ResultOf, toRequest } from './routes.ts';
import { withSession } from './session.ts';

/**
 * Asks about one meeting, or without an id about all. Not by way of `request`, which gives up sooner than a slow model
 * answers. The server limits the wait.
 */
export function ask(
  id: string | undefined,
  question: Question,
  signal: AbortSignal,
): Promise<ResultOf<'POST /ask' | 'POST /recordings/{id}/ask'>> {
  const { method, url, body } = id
    ? toRequest('POST /recordings/{id}/ask', { params: { id }, body: question })
    : toRequest('POST /ask', { body: question });
  const options = { method, headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body), signal };
  return withSession(async () => {
    const response = await fetch(url, options).catch(() => {
      throw new ApiError();
    });
    if (!response.ok) throw new ApiError(response.status, await response.text());
    return response.json();
  });
}
