import { makePrivateFolder } from '../durable-files.ts';
import type { Logger } from '../logging/logger.ts';
import { createSpeechEngine, TextEmbedder } from '../speech/index.ts';
import { discardBlobs } from './backup/discard-blobs.ts';
import { clearImport } from './importing/cut-off-imports.ts';
import { packAudio } from './importing/pack-audio.ts';
import { eraseMeeting } from './library/erase.ts';
import { deleteOldAudio } from './library/old-audio.ts';
import { expireEmpty } from './live/expire-empty.ts';
import { sealQuietMeetings } from './live/seal.ts';
import { transcribeLive } from './live/transcribe-live.ts';
import { embedMeeting } from './meaning/embed-meeting.ts';
import { watchUnembedded } from './meaning/watch.ts';
import { writeNotes } from './notes/jobs.ts';
import { type JobRunner, type JobType, runJobs, watchStrandedJobs } from './platform/job-runner.ts';
import type { Settings } from './platform/settings.ts';
import { compactLive } from './processing/compact.ts';
import { improveTranscript } from './processing/improve.ts';
import { processRecording } from './processing/process-recording.ts';
import { relearnVoices } from './relearning/relearn-voices.ts';
import { suggestLater } from './relearning/suggest-later.ts';
import { watchVoiceModel } from './relearning/watch.ts';
import { updateIndex } from './search-index/backlog.ts';
import { openServices, type Services } from './services.ts';

/** Further meetings are stored as they come, and transcribed when a place is free. */
const MAX_LIVE_TRANSCRIPTS = 64;

const SWEEP_EVERY_MS = 60 * 60 * 1000;

/** Does, now and every hour, what falls due by the calendar. Any number of workers may do it at once. */
function watchAgeingAudio(services: Services): JobRunner {
  const { log } = services;
  async function sweep(): Promise<void> {
    await deleteOldAudio(services).catch((err: unknown) => log.error({ err }, 'Old audio was not deleted'));
    await sealQuietMeetings(services).catch((err: unknown) => log.error({ err }, 'Quiet meetings were not sealed'));
  }
  let sweeping = sweep();
  const timer = setInterval(() => {
    sweeping = sweeping.then(sweep);
  }, SWEEP_EVERY_MS);
  return {
    stop() {
      clearInterval(timer);
      return sweeping;
    },
  };
}

/** Works through the job queue. The heavy work happens in child processes, where live meetings go first. */
export function startWorker(services: Services): JobRunner {
  const { db, log } = services;
  const speech = createSpeechEngine();
  // Hours of relearning get one process of their own, so that no meeting's work is ever queued behind them.
  const spareSpeech = createSpeechEngine({ workers: 1 });
  const embedder = new TextEmbedder({ idleMs: 30_000, isBackground: true });

  const types: JobType[] = [
    {
      kind: 'transcribe-live',
      concurrency: MAX_LIVE_TRANSCRIPTS,
      // People are watching the transcript stand still.
      retryAfterMs: 2000,
      handle: (job, signal) => transcribeLive(services, speech, job, signal),
    },
    { kind: 'transcribe', concurrency: 1, handle: (job, signal) => processRecording(services, speech, job, signal) },
    {
      kind: 'improve-transcript',
      concurrency: 1,
      handle: (job, signal) => improveTranscript(services, speech, job, 'improve-transcript', signal),
    },
    // A line of its own, so that a meeting which has just ended does not wait behind a year of earlier ones.
    {
      kind: 'redo-transcript',
      concurrency: 1,
      handle: (job, signal) => improveTranscript(services, speech, job, 'redo-transcript', signal),
    },
    { kind: 'compact-live', concurrency: 1, handle: (job, signal) => compactLive(services, job, signal) },
    { kind: 'pack-audio', concurrency: 1, handle: (job, signal) => packAudio(services, job, signal) },
    { kind: 'write-notes', concurrency: 2, handle: (job, signal) => writeNotes(services, job, signal) },
    {
      kind: 'relearn-voices',
      concurrency: 1,
      handle: (job, signal) => relearnVoices(services, spareSpeech, job, signal),
    },
    { kind: 'embed-meeting', concurrency: 1, handle: (job, signal) => embedMeeting(services, embedder, job, signal) },
    { kind: 'suggest-names', concurrency: 1, handle: (job) => suggestLater(services, job) },
    { kind: 'expire-empty', concurrency: 1, handle: (job) => expireEmpty(services, job) },
    { kind: 'erase-meeting', concurrency: 1, handle: (job, signal) => eraseMeeting(services, job, signal) },
    { kind: 'update-index', concurrency: 1, handle: (job) => updateIndex(db, job) },
    // These only wait, most of the time.
    { kind: 'clear-import', concurrency: 16, handle: (job, signal) => clearImport(services, job, signal) },
    { kind: 'discard-blobs', concurrency: 1, handle: (job, signal) => discardBlobs(services, job, signal) },
  ];
  const runners = [
    runJobs(db, log, types),
    watchStrandedJobs(db, log),
    watchAgeingAudio(services),
    watchVoiceModel(services),
    watchUnembedded(services),
  ];
  return {
    async stop() {
      await Promise.all(runners.map((runner) => runner.stop()));
      embedder.unload();
      await Promise.all([speech.close(), spareSpeech.close()]);
    },
  };
}

/** A worker in a process that serves nothing. */
export async function startLoneWorker(settings: Settings, log: Logger): Promise<JobRunner> {
  await makePrivateFolder(settings.dataDir);
  const services = await openServices(settings, log, 'worker');
  const worker = startWorker(services);
  return {
    async stop() {
      await worker.stop();
      await services.db.destroy();
    },
  };
}
