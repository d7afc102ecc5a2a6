import { ApiError } from './errors.ts';
import { type Call, type HttpRequest, type InputOf, type JsonRoute, type ResultOf, toRequest } from './routes.ts';

const TIMEOUT_MS = 60_000;

/** The cookie goes to our own origin only, as is `fetch`'s default. */
export async function fetchJson({ method, url, body, headers, signal }: HttpRequest): Promise<unknown> {
  const timeout = AbortSignal.timeout(TIMEOUT_MS);
  let response: Response;
  let text: string;
  try {
    response = await fetch(url, {
      method,
      headers: body === undefined ? headers : { ...headers, 'Content-Type': 'application/json' },
      body: JSON.stringify(body),
      signal: signal ? AbortSignal.any([signal, timeout]) : timeout,
    });
    text = await response.text();
  } catch {
    signal?.throwIfAborted();
    throw new ApiError();
  }
  if (!response.ok) throw new ApiError(response.status, text);
  return JSON.parse(text || 'null');
}

/** One call to the API. Screens behind sign-in use `request`, which also outlasts an expired session. */
export function call<R extends JsonRoute, Input extends InputOf<R>>(...args: Call<R, Input>): Promise<ResultOf<R>> {
  return fetchJson(toRequest(...args)) as Promise<ResultOf<R>>;
}
