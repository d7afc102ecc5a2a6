import { ApiError } from '../api/errors.ts';
import { API_ROOT } from '../api/http.ts';
import { withSession } from '../api/session.ts';

function unanswered(): never {
  throw new ApiError();
}

/** A call that sends or gets something other than JSON. */
export function requestText(path: string, init?: RequestInit): Promise<string> {
  return withSession(async () => {
    const response = await fetch(API_ROOT + path, init).catch(unanswered);
    const text = await response.text().catch(unanswered);
    if (!response.ok) throw new ApiError(response.status, text);
    return text;
  });
}
