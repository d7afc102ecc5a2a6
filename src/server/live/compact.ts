import { completeJob, type Job } from '../platform/jobs.ts';
import { type OpusCopy, storeOpus, withoutOldCopies } from '../processing/audio-copy.ts';
import { discardUpload, findTracks, longestOf, openTrack } from '../recordings/tracks.ts';
import type { Services } from '../services.ts';
import { mixOf, samplesOf } from './pcm.ts';

/** The `compact-live` job: replaces a ready meeting's samples with Opus, each track apart and their mix to play. */
export async function compactLive(services: Services, job: Job, signal: AbortSignal): Promise<void> {
  const { db, changes } = services;
  const recording = await db.selectFrom('recordings').selectAll().where('id', '=', job.subject).executeTakeFirst();
  if (!recording?.is_sealed || recording.audio_key) return completeJob(db, job);

  const tracks = await findTracks(db, recording.id);
  const size = longestOf(tracks);
  const sources = tracks.map((track) => openTrack(services, track, size));
  const folder = await withoutOldCopies(services, job, recording);
  const copies: OpusCopy[] = [];
  for (const source of sources.length > 1 ? [...sources, mixOf(sources, size)] : sources) {
    copies.push(await storeOpus(services, recording, folder, samplesOf(source), signal));
  }

  await completeJob(db, job, async (tx) => {
    for (const [index, { track }] of tracks.entries()) {
      await tx
        .updateTable('tracks')
        .set({ ...copies[index]?.columns })
        .where('recording_id', '=', recording.id)
        .where('track', '=', track)
        .execute();
    }
    await tx
      .updateTable('recordings')
      .set({ ...copies.at(-1)?.columns })
      .where('id', '=', recording.id)
      .execute();
    await discardUpload(tx, recording);
  });
  changes.announce(recording);
}
