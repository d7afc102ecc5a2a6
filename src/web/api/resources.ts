import { type UseQueryResult, useQuery } from '@tanstack/react-query';
import { queryClient } from './query-client.ts';
import { type Call, type InputOf, type JsonRoute, type ResultOf, toRequest } from './routes.ts';
import { request } from './session.ts';

/** A query whose key starts with this is refreshed after each `change`. */
export const RESOURCE_KEY = 'resource';

/** What a settings screen reads. It is never a secret, and is dropped with the screen. */
export function useResource<R extends JsonRoute & `GET ${string}`, Input extends InputOf<R>>(
  ...args: Call<R, Input>
): UseQueryResult<ResultOf<R>> {
  return useQuery({ queryKey: [RESOURCE_KEY, toRequest(...args).url], queryFn: () => request(...args), gcTime: 0 });
}

export function refreshResources(): void {
  void queryClient.invalidateQueries({ queryKey: [RESOURCE_KEY] });
}

/** Refreshes after a refusal too, which often means that the screen was out of date. */
export function change<R extends JsonRoute, Input extends InputOf<R>>(...args: Call<R, Input>): Promise<ResultOf<R>> {
  return request(...args).finally(refreshResources);
}
