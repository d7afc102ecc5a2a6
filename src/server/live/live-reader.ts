import { PCM_BYTES_PER_SECOND } from '../../protocol/limits.ts';
import type { ByteRange } from '../../protocol/recordings.ts';
import type { TrackSamples } from '../../speech/index.ts';
import { ArrivalWatch } from '../audio/arrivals.ts';
import { toSamples } from '../audio/pcm.ts';
import { findPieces, findTracks, longestOf, readPieces } from '../audio/tracks.ts';
import { finishIfAbandoned, isAbandoned } from '../pieces/finish.ts';
import { meetingLock } from '../platform/locks.ts';
import type { Database, PieceRow, RecordingRow, TrackRow } from '../platform/tables.ts';
import { readSnapshot, write } from '../platform/transactions.ts';
import { markAt, type ReadMark, stillHolds } from '../processing/read-mark.ts';
import { reloadRecording } from '../recordings/queries.ts';
import type { Services } from '../services.ts';
import { readableEnd } from './readable-end.ts';

const MAX_CHUNK_BYTES = 16 * PCM_BYTES_PER_SECOND;

/** Audio has come for a stretch that was already read. The work since the last sound checkpoint must be done again. */
export class LateAudio extends Error {}

interface Chunk extends ByteRange {
  tracks: (TrackRow & { pieces: PieceRow[] })[];
  /** Nothing more can be read until something arrives. */
  isLatest: boolean;
}

/** Reads a live recording's tracks side by side from the store, waiting for more until the recording is finished. */
export class LiveReader {
  mark: ReadMark;
  readonly #services: Services;
  readonly #recording: RecordingRow;

  constructor(services: Services, recording: RecordingRow, mark: ReadMark) {
    this.#services = services;
    this.#recording = recording;
    this.mark = mark;
  }

  async *read(fromSample: number, signal: AbortSignal): AsyncIterable<TrackSamples> {
    const arrivals = new ArrivalWatch(this.#recording.id);
    try {
      for (let position = 2 * fromSample; ; ) {
        signal.throwIfAborted();
        const chunk = await readSnapshot(this.#services.db, (tx) => this.#nextChunk(tx, position));
        if (!chunk) return;
        if (chunk === 'abandoned') {
          await this.#finishAbandoned();
          continue;
        }
        if (chunk.end > position) yield await this.#samplesOf(chunk);
        if (chunk.isLatest) await arrivals.next(chunk.tracks.length);
        position = chunk.end;
      }
    } finally {
      arrivals.close();
    }
  }

  /** Throws unless the recording is finished, and all its audio is what was read. */
  async confirmAllRead(tx: Database): Promise<RecordingRow> {
    const recording = await reloadRecording(tx, this.#recording);
    const tracks = await findTracks(tx, recording.id);
    const isAllRead = recording.status !== 'recording' && this.mark.read_until >= longestOf(tracks);
    if (!isAllRead || !(await stillHolds(tx, tracks, this.mark))) throw new LateAudio();
    return recording;
  }

  #finishAbandoned(): Promise<void> {
    return write(this.#services.db, [meetingLock(this.#recording.id)], async (tx) => {
      const recording = await reloadRecording(tx, this.#recording);
      await finishIfAbandoned(tx, recording, await findTracks(tx, recording.id));
    });
  }

  /** Empty while there is nothing to read yet, and undefined at the end. */
  async #nextChunk(tx: Database, start: number): Promise<Chunk | 'abandoned' | undefined> {
    const recording = await reloadRecording(tx, this.#recording);
    const rows = await findTracks(tx, recording.id);
    if (!(await stillHolds(tx, rows, this.mark))) throw new LateAudio();
    if (isAbandoned(recording, rows)) return 'abandoned';
    const isFinished = recording.status !== 'recording';
    const length = longestOf(rows);
    if (isFinished && start >= length) return undefined;

    const window = { start, end: Math.max(start, Math.min(start + MAX_CHUNK_BYTES, length)) };
    const tracks: Chunk['tracks'] = [];
    for (const row of rows) tracks.push({ ...row, pieces: await findPieces(tx, recording.id, row.track, window) });
    const isInHole = window.end < length && tracks.every(({ pieces }) => pieces.length === 0);
    const end = isFinished || isInHole ? window.end : Math.min(window.end, readableEnd(start, tracks, Date.now()));
    if (end > this.mark.read_until) this.mark = await markAt(tx, rows, end);
    return { start, end, tracks, isLatest: end === start || (!isFinished && end === length) };
  }

  async #samplesOf(chunk: Chunk): Promise<TrackSamples> {
    const samples: TrackSamples = { length: (chunk.end - chunk.start) / 2 };
    await Promise.all(
      chunk.tracks.map(async ({ track, pieces }) => {
        if (track === 'file' || pieces.length === 0) return;
        samples[track] = toSamples(await readPieces(this.#services.blobs, pieces, chunk));
      }),
    );
    return samples;
  }
}
