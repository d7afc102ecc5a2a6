import { setTimeout as sleep } from 'node:timers/promises';
import type { Dispatcher, FormData } from 'undici';
import type { z } from 'zod';
import { addressOf, keyHeaders } from './address.ts';
import { EndpointError, LoadingError, refusalOf, unexpectedAnswer, unreachable } from './errors.ts';
import { dispatcherFor, hasProxy } from './proxy.ts';
import type { Endpoint } from './stored.ts';

export interface RetryPolicy {
  /** For each try. */
  timeoutMs: number;
  tries: number;
  /** The pause after the first failure, unless the service names one. It doubles each time. */
  firstPauseMs: number;
}

export const JOB_RETRIES: RetryPolicy = { timeoutMs: 120_000, tries: 7, firstPauseMs: 1000 };
/** Someone is waiting for the answer. */
export const TEST_RETRIES: RetryPolicy = { timeoutMs: 45_000, tries: 1, firstPauseMs: 0 };

export interface Call<Answer> {
  /** Asked before each try, so that nothing more is sent to a service once it is turned off. */
  endpoint(): Promise<Endpoint>;
  path: string;
  /** A string is sent as JSON. Without a body, the request is a GET. */
  body?: FormData | string;
  answerSchema: z.ZodType<Answer>;
  /** Puts together an answer that comes as server-sent events. */
  readEvents?(body: Dispatcher.ResponseData['body'], key: string): Promise<Answer>;
  retries: RetryPolicy;
  signal: AbortSignal;
}

const MAX_WAIT_MS = 5 * 60_000;
const LOADING_POLL_MS = 500;

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Python writes these numbers, which JSON does not have. */
function parseAnswer(text: string): unknown {
  return parseJson(text) ?? parseJson(text.replace(/": ?(NaN|-?Infinity)\b/g, '":null'));
}

async function tryOnce<Answer>({
  endpoint,
  path,
  body,
  answerSchema,
  readEvents,
  retries,
  signal,
}: Call<Answer>): Promise<Answer> {
  // Loaded late, since it would slow the start of every server.
  const { request } = await import('undici');
  const service = await endpoint();
  const { key, isOutside } = service;
  const followsProxy = isOutside && hasProxy();
  const dispatcher = await dispatcherFor(followsProxy);
  const timeout = AbortSignal.timeout(retries.timeoutMs);
  const headers = { ...keyHeaders(service), ...(typeof body === 'string' && { 'content-type': 'application/json' }) };
  try {
    const method = body === undefined ? 'GET' : 'POST';
    const options = { method, headers, body, dispatcher, signal: AbortSignal.any([signal, timeout]) };
    const response = await request(addressOf(service, path), options);
    const isStream = /^text\/event-stream/i.test(String(response.headers['content-type']));
    if (readEvents && isStream && response.statusCode < 300) return await readEvents(response.body, key);
    const json = parseAnswer(await response.body.text());
    if (response.statusCode >= 300) throw refusalOf(response.statusCode, response.headers['retry-after'], json, key);
    const answer = answerSchema.safeParse(json);
    if (!answer.success) throw unexpectedAnswer(json, key);
    return answer.data;
  } catch (error) {
    signal.throwIfAborted();
    if (error instanceof EndpointError) throw error;
    if (!timeout.aborted) throw unreachable(error, followsProxy);
    throw new EndpointError(`did not answer within ${retries.timeoutMs / 1000} s`, { mayPass: true });
  }
}

/** Waiting for a model to load counts as one try, however often the service says that it is not ready. */
async function tryWhenLoaded<Answer>(call: Call<Answer>): Promise<Answer> {
  const deadline = Date.now() + call.retries.timeoutMs;
  for (;;) {
    try {
      return await tryOnce(call);
    } catch (error) {
      if (!(error instanceof LoadingError) || Date.now() + LOADING_POLL_MS > deadline) throw error;
      await sleep(LOADING_POLL_MS, undefined, { signal: call.signal });
    }
  }
}

/** Calls the service, and tries again where OpenAI's own clients do. Rejects with an `EndpointError`. */
export async function callEndpoint<Answer>(call: Call<Answer>): Promise<Answer> {
  const { retries, signal } = call;
  for (let tries = 1; ; tries++) {
    try {
      return await tryWhenLoaded(call);
    } catch (error) {
      if (!(error instanceof EndpointError) || !error.mayPass || tries >= retries.tries) throw error;
      const pauseMs = retries.firstPauseMs * 2 ** (tries - 1);
      const waitMs = error.waitMs ?? pauseMs;
      if (waitMs > MAX_WAIT_MS) throw error;
      // The random part keeps requests that failed together from coming back together.
      await sleep(waitMs + (Math.random() * pauseMs) / 4, undefined, { signal });
    }
  }
}
