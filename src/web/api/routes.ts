// A call names its route, such as `GET /people/{id}`, and the route decides what it takes and gives.
import type { Routes } from './routes.generated.ts';

const API_ROOT = '/api/v1';

export type Route = keyof Routes;
export type RouteGiving<Result> = { [R in Route]: Routes[R] extends { result: Result } ? R : never }[Route];
export type JsonRoute = RouteGiving<unknown>;
export type ResultOf<R extends JsonRoute> = Routes[R]['result'];
export type BodyOf<R extends Route> = Routes[R] extends { body: infer Body } ? Body : never;
export type QueryOf<R extends Route> = Routes[R] extends { query?: infer Query } ? Query : never;

interface Controls {
  headers?: Record<string, string>;
  signal?: AbortSignal;
}

export type InputOf<R extends Route> = Omit<Routes[R], 'result'> & Controls;

/** TypeScript refuses an unknown field only in a literal. This refuses it in a variable or a spread as well. */
type Exactly<Given, Known> = Known extends (infer Item)[]
  ? Exactly<Given extends (infer GivenItem)[] ? GivenItem : never, Item>[]
  : Known extends Record<string, unknown>
    ? { [Key in keyof Given]: Key extends keyof Known ? Exactly<Given[Key], Known[Key]> : never }
    : Known;

type Checked<R extends Route, Input> = Input & NoInfer<Exactly<Input, { [Key in keyof InputOf<R>]: InputOf<R>[Key] }>>;

/** The arguments of a call. The input may be left out if the route requires none. */
export type Call<R extends Route, Input> = [
  route: R,
  ...(Controls extends InputOf<R> ? [input?: Checked<R, Input>] : [input: Checked<R, Input>]),
];

type Values = Record<string, string | number | undefined>;

interface AnyInput extends Controls {
  params?: Values;
  query?: Values;
  body?: unknown;
}

export interface HttpRequest extends Controls {
  method: string;
  url: string;
  body?: unknown;
}

export function toRequest<R extends Route, Input extends InputOf<R>>(...[route, input]: Call<R, Input>): HttpRequest {
  const { params = {}, query = {}, ...rest } = (input ?? {}) as AnyInput;
  const [method = '', template = ''] = route.split(' ');
  const path = template.replace(/\{(\w+)\}/g, (_, name: string) => encodeURIComponent(String(params[name])));
  const search = new URLSearchParams();
  for (const [name, value] of Object.entries(query)) if (value !== undefined) search.set(name, String(value));
  return { ...rest, method, url: [API_ROOT + path, String(search)].filter(Boolean).join('?') };
}

/** For what the browser fetches by itself: audio, downloads and events. */
export function urlOf<R extends Route & `GET ${string}`, Input extends InputOf<R>>(...args: Call<R, Input>): string {
  return toRequest(...args).url;
}
