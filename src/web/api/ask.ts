import type { Answer, Question } from '../../protocol/ask.ts';
import { ApiError } from './errors.ts';
import { API_ROOT } from './http.ts';
import { withSession } from './session.ts';

/** Not by way of `request`, which gives up sooner than a slow model answers. The server limits the wait. */
export function ask(path: string, question: Question, signal: AbortSignal): Promise<Answer> {
  const options = { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(question) };
  return withSession(async () => {
    const response = await fetch(`${API_ROOT}${path}/ask`, { ...options, signal }).catch(() => {
      throw new ApiError();
    });
    if (!response.ok) throw new ApiError(response.status, await response.text());
    return response.json();
  });
}
