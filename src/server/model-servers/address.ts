import type { Endpoint } from './stored.ts';

/** Only Azure's addresses have a query, which is their `api-version`. */
export function isAzure(url: string): boolean {
  return new URL(url).search !== '';
}

/** One spelling for each address, with no slash at the end of its path. */
export function tidyAddress(typed: string): string {
  const { origin, pathname, search } = new URL(typed);
  return origin + pathname.replace(/\/+$/, '') + search;
}

/** Where a route such as `/chat/completions` is. The admin may have given the base address or the full one. */
export function addressOf({ url, model }: Endpoint, route: string): string {
  const { origin, pathname, search } = new URL(url);
  // Azure's portal gives the address at which Whisper would turn everything into English.
  let path = pathname.replace(/\/$/, '').replace(/\/audio\/translations$/, '/audio/transcriptions');
  if (isAzure(url) && ['', '/openai'].includes(path)) path = `/openai/deployments/${encodeURIComponent(model)}`;
  return origin + (path.endsWith(route) ? path : path + route) + search;
}

export function keyHeaders({ url, key }: Endpoint): Record<string, string> {
  if (!key) return {};
  return isAzure(url) ? { 'api-key': key } : { authorization: `Bearer ${key}` };
}
