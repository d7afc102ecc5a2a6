import { completeJob, type Job } from '../platform/jobs.ts';
import { findRecording } from '../recordings/queries.ts';
import { transition } from '../recordings/states.ts';
import type { Services } from '../services.ts';

const NO_AUDIO = { error_code: 'no_audio', error: 'No audio has reached the server yet.' };

/** The `expire-empty` job: a recording that never got its first piece stops looking live. A late one reopens it. */
export async function expireEmpty({ db, changes }: Services, job: Job): Promise<void> {
  await completeJob(db, job, async (tx) => {
    const recording = await findRecording(tx, job.subject);
    if (recording?.source !== null || recording.status !== 'recording') return;
    changes.announce(await transition(tx, recording, 'no_audio_came', NO_AUDIO));
  });
}
