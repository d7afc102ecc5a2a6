import { averageVoices, type Voice } from '../../speech/index.ts';
import { activeVoiceModel } from '../models/active.ts';
import { isAnyoneAwaited } from '../people/outdated-voiceprints.ts';
import { suggestNames } from '../people/suggestions.ts';
import { completeJob, endJob, type Job, setLeaseEnd, whileLeased } from '../platform/jobs.ts';
import { transcriptLocks } from '../platform/locks.ts';
import type { Database } from '../platform/tables.ts';
import { findRecording } from '../recordings/queries.ts';
import type { Services } from '../services.ts';
import { findPhrases } from '../transcripts/segments.ts';
import { findSpeakers } from '../transcripts/speakers.ts';

const ASK_AGAIN_MS = 5000;

async function findVoices(db: Database, recordingId: string): Promise<Map<number, Voice>> {
  const voices = new Map<number, Voice>();
  for (const { id } of await findSpeakers(db, recordingId)) {
    const phrases = await findPhrases(db, recordingId, id);
    if (phrases.length > 0) voices.set(id, averageVoices(phrases));
  }
  return voices;
}

/** The `suggest-names` job, for a meeting that was transcribed before its owner's people were known again. */
export async function suggestLater({ db, settings, changes }: Services, job: Job): Promise<void> {
  const recording = await findRecording(db, job.subject);
  const voiceModel = await activeVoiceModel(settings.dataDir);
  if (recording?.status !== 'ready' || !voiceModel || recording.voice_model !== voiceModel) return completeJob(db, job);
  if (await isAnyoneAwaited(db, voiceModel, recording.owner_id)) {
    await setLeaseEnd(db, job, Date.now() + ASK_AGAIN_MS);
    return;
  }
  const voices = await findVoices(db, recording.id);
  await whileLeased(
    db,
    job,
    async (tx) => {
      const now = await findRecording(tx, recording.id);
      // The job then runs again when its lease ends.
      if (now?.revision !== recording.revision || now.voice_model !== voiceModel) return;
      await endJob(tx, job);
      await suggestNames(tx, now, voices);
    },
    transcriptLocks(recording),
  );
  changes.announce(recording);
}
