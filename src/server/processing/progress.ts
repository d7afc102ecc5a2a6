import type { SpeechProgress } from '../../speech/index.ts';
import type { RecordingRow } from '../platform/tables.ts';
import { write } from '../platform/transactions.ts';
import type { Services } from '../services.ts';

const REPORT_EVERY_MS = 1000;

/** Stores progress about once a second, with the time left at the pace of this run. */
export function progressReporter(
  { db, changes, log }: Services,
  recording: RecordingRow,
): (progress: SpeechProgress) => void {
  // The pace is measured from the first report, since loading models and skipping finished work say nothing about it.
  let first: { at: number; fraction: number } | undefined;
  let reportedAt = 0;

  return ({ fraction }) => {
    const now = Date.now();
    first ??= { at: now, fraction };
    if (now - reportedAt < REPORT_EVERY_MS) return;
    reportedAt = now;
    const gained = fraction - first.fraction;
    const seconds_left = gained > 0 ? Math.round(((1 - fraction) * (now - first.at)) / gained / 1000) : null;
    write(db, [], (tx) =>
      tx
        .updateTable('recordings')
        .set({ progress: fraction, seconds_left })
        .where('id', '=', recording.id)
        .where('storage_key', '=', recording.storage_key)
        .where((row) => row('status', '=', 'processing').or('is_improving', '=', 1))
        .execute(),
    ).then(
      () => changes.announce(recording),
      (error: unknown) => log.warn({ err: error }, 'Progress could not be stored'),
    );
  };
}
