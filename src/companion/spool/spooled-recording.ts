import { randomUUID } from 'node:crypto';
import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { makePrivateFolder, replacePrivateFile } from '../../durable-files.ts';
import { SAMPLE_RATE } from '../../protocol/limits.ts';
import type { Destination } from '../backend/upload-channel.ts';
import { CHUNK_FRAMES, chunkOf, recoverFrames, removeChunk } from './chunks.ts';

const MANIFEST = 'recording.json';

const manifestSchema = z.object({
  destination: z.object({ origin: z.string(), userId: z.string() }),
  title: z.string(),
  sharedMicrophone: z.boolean(),
  language: z.string().optional(),
  startedAt: z.number(),
  meetingId: z.uuid(),
  /** The frame at which that meeting begins. */
  meetingStart: z.int().min(0),
  /** Frames that the server has acknowledged. On disk it may be behind: sending twice does no harm. */
  sent: z.int().min(0),
});
type Manifest = z.infer<typeof manifestSchema>;
export type RecordingDetails = Pick<Manifest, 'destination' | 'title' | 'sharedMicrophone' | 'language'>;

/** One recording's folder in the spool, and how far it is written and sent. */
export class SpooledRecording {
  readonly folder: string;
  #manifest: Manifest;
  /** Frames that are durably on disk, or were. */
  stored = 0;
  /** The server hears nothing of one that is `starting`, since the devices may yet refuse. */
  phase: 'starting' | 'growing' | 'resting' | 'ended' = 'starting';

  private constructor(folder: string, manifest: Manifest) {
    this.folder = folder;
    this.#manifest = manifest;
  }

  static async create(spoolFolder: string, details: RecordingDetails): Promise<SpooledRecording> {
    const meetingId = randomUUID();
    const manifest = { ...details, startedAt: Date.now(), meetingId, meetingStart: 0, sent: 0 };
    const recording = new SpooledRecording(join(spoolFolder, meetingId), manifest);
    await makePrivateFolder(recording.folder);
    try {
      await recording.#save(manifest);
    } catch (error) {
      await recording.remove();
      throw error;
    }
    return recording;
  }

  static async recover(folder: string): Promise<SpooledRecording> {
    const manifest = manifestSchema.parse(JSON.parse(await readFile(join(folder, MANIFEST), 'utf8')));
    const { start, end } = await recoverFrames(folder);
    const sent = Math.max(manifest.sent, start);
    const recording = new SpooledRecording(folder, { ...manifest, sent });
    recording.stored = Math.max(sent, end);
    recording.phase = 'ended';
    return recording;
  }

  get manifest(): Readonly<Manifest> {
    return this.#manifest;
  }

  get unsentSeconds(): number {
    return (this.stored - this.#manifest.sent) / SAMPLE_RATE;
  }

  isFor({ origin, userId }: Destination): boolean {
    const { destination } = this.#manifest;
    return destination.origin === origin && destination.userId === userId;
  }

  /** Notes that the server has the next frames, and frees their chunk if they complete it. */
  async acknowledge(count: number): Promise<void> {
    const sent = this.#manifest.sent + count;
    this.#manifest = { ...this.#manifest, sent };
    if (sent % CHUNK_FRAMES !== 0) return;
    await this.saveProgress();
    await removeChunk(this.folder, chunkOf(sent - 1));
  }

  /** Only spares sending twice, so a full disk must not stop the uploads that free it. */
  async saveProgress(): Promise<void> {
    await this.#save(this.#manifest).catch(() => undefined);
  }

  /** Makes what is unsent the start of a new meeting. */
  continueAsNewMeeting(): Promise<void> {
    const meetingStart = this.#manifest.sent;
    return this.#save({ ...this.#manifest, meetingId: randomUUID(), meetingStart });
  }

  /** The audio goes first: without its manifest it would stay for good. */
  async remove(): Promise<void> {
    await removeChunk(this.folder, chunkOf(this.stored));
    await rm(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }

  async #save(manifest: Manifest): Promise<void> {
    await replacePrivateFile(join(this.folder, MANIFEST), JSON.stringify(manifest));
    this.#manifest = manifest;
  }
}
