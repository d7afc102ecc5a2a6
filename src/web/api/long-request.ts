import { ApiError } from './errors.ts';
import type { toRequest } from './routes.ts';

export function unreachable(): never {
  throw new ApiError();
}

/** For a call that waits on a model, which may take longer than `request` allows. The server limits the wait. */
export async function sendLong(
  { method, url, body }: ReturnType<typeof toRequest>,
  signal: AbortSignal,
): Promise<Response> {
  const options = { method, headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body), signal };
  const response = await fetch(url, options).catch(unreachable);
  if (!response.ok) throw new ApiError(response.status, await response.text());
  return response;
}
