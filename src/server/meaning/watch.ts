// The text model can change in another process, or while none runs, so workers look for meetings that lack vectors.
import { activeTextModel } from '../models/text-model.ts';
import { enqueueJob } from '../platform/jobs.ts';
import { type Repetition, repeat } from '../platform/repeat.ts';
import { write } from '../platform/transactions.ts';
import { HIDDEN } from '../recordings/queries.ts';
import type { Services } from '../services.ts';

const LOOK_EVERY_MS = 2000;
/** The line is kept short, so that a new or edited meeting does not wait behind years of earlier ones. */
const MAX_QUEUED_MEETINGS = 8;

/** Edited meetings come first, and then the newest. Any number of workers may do it at once. */
export async function queueUnembedded({ db, settings }: Pick<Services, 'db' | 'settings'>): Promise<void> {
  // A choice that cannot be read is reported by whatever transcribes next.
  const model = await activeTextModel(settings.dataDir).catch(() => null);
  if (!model) return;
  const due = await db
    .selectFrom('recordings')
    .leftJoin('meeting_vectors as stored', (join) =>
      join.onRef('stored.recording_id', '=', 'recordings.id').on('stored.model', '=', model.fingerprint),
    )
    .select('recordings.id')
    .where('status', '=', 'ready')
    .where((row) => row('binned_at', 'is', null).or('binned_at', '!=', HIDDEN))
    .where((row) => row('stored.revision', 'is', null).or('stored.revision', '!=', row.ref('recordings.revision')))
    .orderBy((row) => row('stored.revision', 'is', null))
    .orderBy('created_at', 'desc')
    .limit(MAX_QUEUED_MEETINGS)
    .execute();
  if (due.length === 0) return;
  await write(db, [], async (tx) => {
    // In one order, so that two workers cannot deadlock.
    for (const id of due.map((meeting) => meeting.id).sort()) await enqueueJob(tx, 'embed-meeting', id);
  });
}

export function watchUnembedded(services: Services): Repetition {
  const report = (err: unknown): void => services.log.error({ err }, 'Meetings could not be checked for their vectors');
  return repeat(LOOK_EVERY_MS, () => queueUnembedded(services), report);
}
