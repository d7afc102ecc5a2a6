// Sends a model's answer as events while it is being written.
import { PassThrough } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyReply } from 'fastify';
import type { Answer } from '../../protocol/ask.ts';
import { ApiError } from '../http/errors.ts';

/** Each draft costs a check of access. */
const MIN_GAP_MS = 120;

/**
 * The stream begins with the first draft, so whatever fails before that is an ordinary error. `confirm` throws unless the
 * caller may still read all that the model was given (T9).
 */
export async function withDrafts(
  reply: FastifyReply,
  confirm: () => Promise<void>,
  write: (onText: (text: string) => void) => Promise<Answer>,
): Promise<Answer | undefined> {
  const events = new PassThrough();
  let [isStreaming, isWriting] = [false, true];
  let [latest, sent] = ['', ''];
  const eventOf = (name: string, data: object): string => `event: ${name}\ndata: ${JSON.stringify(data)}\n\n`;

  async function sendDrafts(): Promise<void> {
    for (; isWriting; await sleep(MIN_GAP_MS)) {
      const text = latest;
      // A draft replaces those before it, so a slow reader can do without some.
      if (text === sent || events.writableNeedDrain) continue;
      await confirm();
      if (!isWriting) return;
      if (!isStreaming) reply.type('text/event-stream').header('x-accel-buffering', 'no').send(events);
      [isStreaming, sent] = [true, text];
      events.write(eventOf('draft', { text }));
    }
  }

  try {
    const writing = write((text) => {
      latest = text;
    });
    const answer = await Promise.race([writing, sendDrafts().then(() => writing)]);
    if (!isStreaming) return answer;
    events.end(eventOf('answer', answer));
  } catch (error) {
    if (!isStreaming) throw error;
    if (!(error instanceof ApiError)) reply.log.error({ err: error }, 'An answer broke off');
    const { code, message } =
      error instanceof ApiError ? error : new ApiError('internal_error', 'The answer broke off.');
    events.end(eventOf('error', { code, detail: message }));
  } finally {
    isWriting = false;
  }
  // Unless the handler waits for the stream to end, Fastify answers a second time.
  await reply;
  return undefined;
}
