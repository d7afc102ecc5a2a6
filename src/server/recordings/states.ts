// A meeting's status, and every way in which it changes. The column's type lets no other module update it.
import { sql, type Updateable } from 'kysely';
import type { RecordingStatus } from '../../protocol/recordings.ts';
import type { RecordingRow, Tables, Transaction } from '../platform/tables.ts';

export type RecordingColumns = Updateable<Tables['recordings']>;

export const NO_ERROR = { error: null, error_code: null };

/** A meeting begins by waiting for its audio, unless it is made from a transcript. */
export const FIRST_STATUS = { withAudio: 'recording', fromTranscript: 'ready' } as const;

/** In any other status, a job is reading the audio. */
export const AT_REST: RecordingStatus[] = ['ready', 'failed'];

/** Whatever else has happened to a finished meeting, its job must be able to end. */
const FINISHED: RecordingStatus[] = ['queued', 'processing', ...AT_REST];

export const TRANSITIONS = {
  /** The first piece, or one past the end of a live meeting that had been finished. */
  audio_arrived: { from: ['recording', 'processing', ...AT_REST], to: 'recording' },
  no_audio_came: { from: ['recording'], to: 'failed' },
  /** A finished upload, a retry, or a request to transcribe again. */
  queued: { from: ['recording', ...AT_REST], to: 'queued' },
  /** The same for live audio, which waits behind nothing, since its job has been following it. */
  live_audio_ended: { from: ['recording', 'processing', ...AT_REST], to: 'processing' },
  /** A job that was interrupted starts again. */
  job_started: { from: ['queued', 'processing'], to: 'processing' },
  /** A better transcript is made while the meeting stays ready. */
  transcribed: { from: ['processing', 'ready'], to: 'ready' },
  transcript_imported: { from: ['recording', ...FINISHED], to: 'ready' },
  job_failed: { from: FINISHED, to: 'failed' },
  /** The meeting goes back to the transcript that it has. */
  repeat_failed: { from: FINISHED, to: 'ready' },
} satisfies Record<string, { from: RecordingStatus[]; to: RecordingStatus }>;

/** Changes a meeting's status, and with it the columns in `alongside`. Gives its new row. */
export async function transition(
  tx: Transaction,
  { id }: Pick<RecordingRow, 'id'>,
  event: keyof typeof TRANSITIONS,
  alongside: RecordingColumns,
): Promise<RecordingRow> {
  const { from, to } = TRANSITIONS[event];
  return tx
    .updateTable('recordings')
    .set(alongside)
    .set(sql.ref('status'), to)
    .where('id', '=', id)
    .where('status', 'in', from)
    .returningAll()
    .executeTakeFirstOrThrow(() => new Error(`The meeting ${id} is gone, or its status does not allow ${event}.`));
}
