// The voice model can change in another process, or while none runs, so workers look for outdated voiceprints.
import { activeVoiceModel } from '../models/active.ts';
import { findOutdatedPrints, isDue, type OutdatedPrint } from '../people/outdated-voiceprints.ts';
import { clearSetbacks } from '../people/relearning-setbacks.ts';
import { enqueueJob } from '../platform/jobs.ts';
import { type Repetition, repeat } from '../platform/repeat.ts';
import type { Database } from '../platform/tables.ts';
import { writeInSlices } from '../platform/transactions.ts';
import type { Services } from '../services.ts';
import { allWorkersUse, MODELS_DIFFER, showVoiceModel } from './peers.ts';

const LOOK_EVERY_MS = 3000;
/** A change takes a moment to reach the workers, even where they share a data folder. */
const LOOKS_BEFORE_ALARM = 3;

/** Each person's newest meeting comes before anyone's second, so that all are soon known again. */
function inOrderOfNeed(newestFirst: OutdatedPrint[]): string[] {
  const counts = new Map<string, number>();
  const ranked = newestFirst.map(({ recording_id, person_id }) => {
    const rank = counts.get(person_id) ?? 0;
    counts.set(person_id, rank + 1);
    return { recording_id, rank };
  });
  return [...new Set(ranked.sort((a, b) => a.rank - b.rank).map(({ recording_id }) => recording_id))];
}

async function queueMeetings(db: Database, due: OutdatedPrint[]): Promise<void> {
  const jobs = await db.selectFrom('jobs').select('subject').where('kind', '=', 'relearn-voices').execute();
  const queued = new Set(jobs.map(({ subject }) => subject));
  const waiting = inOrderOfNeed(due).filter((id) => !queued.has(id));
  if (waiting.length === 0) return;
  await writeInSlices(db, [], async (tx) => {
    const id = waiting.shift();
    if (id) await enqueueJob(tx, 'relearn-voices', id);
    return id ? 'more' : 'done';
  });
}

/** Queues a `relearn-voices` job for each meeting that needs one. Any number of workers may do it at once. */
export function watchVoiceModel(services: Services): Repetition {
  const { db, log, settings } = services;
  let isShown = false;
  let lastModel: string | undefined;
  let disagreements = 0;

  async function look(): Promise<void> {
    if (!isShown) await showVoiceModel(services);
    isShown = true;
    // A choice that cannot be read is reported by whatever transcribes next.
    const voiceModel = await activeVoiceModel(settings.dataDir).catch(() => null);
    if (!voiceModel) return;
    if (voiceModel !== lastModel) await clearSetbacks(db);
    lastModel = voiceModel;
    const due = (await findOutdatedPrints(db, voiceModel, { withAudio: true })).filter(isDue);
    if (due.length === 0) return;
    disagreements = (await allWorkersUse(db, voiceModel)) ? 0 : disagreements + 1;
    if (disagreements === 0) await queueMeetings(db, due);
    if (disagreements === LOOKS_BEFORE_ALARM) log.error(MODELS_DIFFER);
  }
  return repeat(LOOK_EVERY_MS, look, (err) => log.error({ err }, 'Voiceprints could not be checked'));
}
