import { errorBodySchema } from '../../protocol/errors.ts';
import { liveTrackSchema } from '../../protocol/recordings.ts';
import type { UploadChannel } from '../backend/upload-channel.ts';
import { framesLeftInChunk, readFrames } from './chunks.ts';
import type { SpooledRecording } from './spooled-recording.ts';

const CALL_TIMEOUT_MS = 120_000;
const codeSchema = errorBodySchema.pick({ code: true });

/** The server's answer was not a success. */
export class Declined extends Error {
  readonly status: number;
  readonly code: string | undefined;

  constructor({ status, body }: { status: number; body: unknown }) {
    const code = codeSchema.safeParse(body).data?.code;
    super(`${status} ${code ?? ''}`.trim());
    this.status = status;
    this.code = code;
  }

  /** Deleted or sealed. A 404 without a code comes from a proxy whose server is down. */
  get isMeetingClosed(): boolean {
    return this.code !== undefined && [404, 409].includes(this.status);
  }

  /** Whether the same request would never be taken. */
  get isFinal(): boolean {
    return this.isMeetingClosed || [400, 413, 415].includes(this.status);
  }
}

/** The three steps of an upload. */
export class MeetingCalls {
  readonly channel: UploadChannel;
  readonly #ending = new AbortController();

  constructor(channel: UploadChannel) {
    this.channel = channel;
  }

  get signal(): AbortSignal {
    return this.#ending.signal;
  }

  abort(): void {
    this.#ending.abort();
  }

  create({ manifest }: SpooledRecording): Promise<void> {
    const { meetingId: id, title, sharedMicrophone, language } = manifest;
    return this.#send('POST', '/recordings', { id, title, shared_microphone: sharedMicrophone, language });
  }

  async sendNextPiece(recording: SpooledRecording): Promise<void> {
    const { meetingId, meetingStart, sent } = recording.manifest;
    const count = Math.min(recording.stored - sent, framesLeftInChunk(sent));
    const tracks = await readFrames(recording.folder, sent, count);
    const offset = 2 * (sent - meetingStart);
    for (const track of liveTrackSchema.options) {
      await this.#send('PUT', `/recordings/${meetingId}/tracks/${track}?offset=${offset}`, tracks[track]);
    }
    await recording.acknowledge(count);
  }

  async finish({ manifest }: SpooledRecording): Promise<void> {
    const path = `/recordings/${manifest.meetingId}/finish`;
    const length = 2 * (manifest.sent - manifest.meetingStart);
    const lengths = { mic: length, system: length };
    try {
      await this.#send('POST', path, { lengths });
    } catch (error) {
      if (!(error instanceof Declined && error.status === 409)) throw error;
      await this.#send('POST', path, { lengths, allow_gaps: true });
    }
  }

  async #send(method: 'POST' | 'PUT', path: string, body: object): Promise<void> {
    this.signal.throwIfAborted();
    // Not AbortSignal.any, which in Node 20 keeps every derived signal alive.
    const call = new AbortController();
    const abort = (): void => call.abort();
    const timer = setTimeout(abort, CALL_TIMEOUT_MS);
    this.signal.addEventListener('abort', abort);
    try {
      const answer = await this.channel.send(method, path, body, call.signal);
      if (answer.status < 200 || answer.status >= 300) throw new Declined(answer);
    } finally {
      clearTimeout(timer);
      this.signal.removeEventListener('abort', abort);
    }
  }
}
