import { existsSync, statSync } from 'node:fs';
import { open, rm } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Dispatcher } from 'undici';
import { errorCode, errorMessage } from '../../system-errors.ts';
import { proxySettings } from '../model-servers/proxy.ts';

const SILENCE_MS = 60_000;
const MAX_FRUITLESS_TRIES = 3;
const PAUSE_MS = 500;

interface Transfer {
  url: string;
  bytes: number;
  path: string;
  /** What the admin is told to do if it fails. */
  remedy: string;
  onProgress(fraction: number): void;
  signal: AbortSignal;
}

/** A failure that another try may get past. */
class Interruption extends Error {}

export function sizeOf(path: string): number {
  return existsSync(path) ? statSync(path).size : 0;
}

/** Redirects are followed anywhere: no secret is sent, and the SHA-256 vouches for what comes. */
async function fetchRest({ url, bytes, path, onProgress, signal }: Transfer, dispatcher: Dispatcher): Promise<void> {
  const { fetch } = await import('undici');
  const stored = sizeOf(path);
  const headers = { 'accept-encoding': 'identity', ...(stored > 0 && { range: `bytes=${stored}-` }) };
  const response = await fetch(url, { headers, signal, dispatcher });
  if (!response.ok || !response.body) {
    const Failure = response.status >= 500 || response.status === 429 ? Interruption : Error;
    throw new Failure(`it answered with status ${response.status}`);
  }
  // A server may ignore the range, and send it all.
  let received = response.status === 206 ? stored : 0;
  const file = await open(path, received > 0 ? 'a' : 'w', 0o600);
  try {
    for await (const chunk of response.body) {
      received += chunk.length;
      if (received > bytes) break;
      await file.appendFile(chunk);
      onProgress(received / bytes);
    }
  } finally {
    await file.close();
  }
  if (received === bytes) return;
  // An answer of another size is another file, such as a network's sign-in page.
  await rm(path);
  throw new Error(`it sent ${received > bytes ? 'more' : 'less'} than the ${bytes} bytes expected`);
}

async function fetchWithRetries(transfer: Transfer, dispatcher: Dispatcher): Promise<void> {
  const { bytes, path, signal } = transfer;
  let furthest = sizeOf(path);
  let fruitlessTries = 0;
  while (sizeOf(path) < bytes) {
    try {
      await fetchRest(transfer, dispatcher);
    } catch (error) {
      // `fetch` reports each fault of the network as a TypeError.
      const mayPass = error instanceof Interruption || error instanceof TypeError;
      fruitlessTries = sizeOf(path) > furthest ? 0 : fruitlessTries + 1;
      furthest = Math.max(furthest, sizeOf(path));
      if (!mayPass || fruitlessTries >= MAX_FRUITLESS_TRIES) throw error;
      await sleep(PAUSE_MS * fruitlessTries ** 2, undefined, { signal });
    }
  }
}

/** Completes the file at `path`, carrying on from what an earlier try left there. */
export async function download(transfer: Transfer): Promise<void> {
  const { EnvHttpProxyAgent } = await import('undici');
  const dispatcher = new EnvHttpProxyAgent({ ...proxySettings(), headersTimeout: SILENCE_MS, bodyTimeout: SILENCE_MS });
  try {
    await fetchWithRetries(transfer, dispatcher);
  } catch (error) {
    // An error with a code is the disk's.
    if (transfer.signal.aborted || errorCode(error)) throw error;
    const cause = error instanceof TypeError ? (error.cause ?? error) : error;
    const reason = errorMessage(cause) || errorCode(cause);
    throw new Error(`The download from ${new URL(transfer.url).host} failed: ${reason}. ${transfer.remedy}`);
  } finally {
    await dispatcher.destroy();
  }
}
