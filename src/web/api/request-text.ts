// Calls that send or get something other than JSON. They have no time limit.
import { ApiError } from './errors.ts';
import {
  type Call,
  type HttpRequest,
  type InputOf,
  type JsonRoute,
  type ResultOf,
  type Route,
  toRequest,
} from './routes.ts';
import { withSession } from './session.ts';

function unanswered(): never {
  throw new ApiError();
}

function fetchText({ method, url, headers, signal }: HttpRequest, body?: FormData): Promise<string> {
  return withSession(async () => {
    const response = await fetch(url, { method, headers, body, signal }).catch(unanswered);
    const text = await response.text().catch(unanswered);
    if (!response.ok) throw new ApiError(response.status, text);
    return text;
  });
}

export function requestText<R extends Route & `GET ${string}`, Input extends InputOf<R>>(
  ...args: Call<R, Input>
): Promise<string> {
  return fetchText(toRequest(...args));
}

export async function sendForm<R extends JsonRoute, Input extends InputOf<R>>(
  form: FormData,
  ...args: Call<R, Input>
): Promise<ResultOf<R>> {
  return JSON.parse(await fetchText(toRequest(...args), form));
}
