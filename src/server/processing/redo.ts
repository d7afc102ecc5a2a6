// After a step up, each user can have their earlier meetings transcribed by the better model.
import { z } from 'zod';
import { RECOMMENDED_RECOGNISER } from '../../protocol/model-names.ts';
import type { RedoOffer } from '../../protocol/models.ts';
import { transcriptionStatus } from '../models/active.ts';
import { PARAKEET_LANGUAGES, weakerThan } from '../models/merits.ts';
import { meetingLock } from '../platform/locks.ts';
import { giveWay } from '../platform/pace.ts';
import { readSetting, saveSetting } from '../platform/stored-settings.ts';
import type { Database } from '../platform/tables.ts';
import { write } from '../platform/transactions.ts';
import { findRecording } from '../recordings/queries.ts';
import type { Services } from '../services.ts';
import { beginImproving } from './improving.ts';

const dismissalSchema = z.object({ model: z.string() });

function dismissalBy(userId: string): string {
  return `redo-dismissed ${userId}`;
}

/** Their ids, newest first. */
async function findWeaker(db: Database, ownerId: string, model: string, onlyId?: string): Promise<string[]> {
  const weaker = weakerThan(model);
  if (weaker.length === 0) return [];
  const rows = await db
    .selectFrom('recordings')
    .select('id')
    .where('owner_id', '=', ownerId)
    .where('model', 'in', weaker)
    .where('status', '=', 'ready')
    .where('is_improving', '=', 0)
    .where('is_text_only', '=', 0)
    .where('binned_at', 'is', null)
    .$if(model === RECOMMENDED_RECOGNISER, (query) =>
      query.where((row) => row('language', 'in', PARAKEET_LANGUAGES).or('language', 'is', null)),
    )
    .$if(onlyId !== undefined, (query) => query.where('id', '=', onlyId ?? ''))
    .orderBy('held_at', 'desc')
    .execute();
  return rows.map(({ id }) => id);
}

export async function findRedoOffer(services: Services, userId: string): Promise<RedoOffer> {
  const { model } = await transcriptionStatus(services);
  const dismissal = await readSetting(services.db, dismissalBy(userId), dismissalSchema);
  return { count: (await findWeaker(services.db, userId, model)).length, is_dismissed: dismissal?.model === model };
}

/** Until the next step up. */
export async function dismissRedoOffer(services: Services, userId: string): Promise<void> {
  const { model } = await transcriptionStatus(services);
  await saveSetting(services.db, dismissalBy(userId), { model });
}

/** Gives how many were queued. One at a time, so that a large library holds up nobody. */
export async function redoWeaker(services: Services, userId: string): Promise<number> {
  const { db, changes } = services;
  const { model } = await transcriptionStatus(services);
  let count = 0;
  for (const id of await findWeaker(db, userId, model)) {
    await write(db, [meetingLock(id)], async (tx) => {
      const recording = await findRecording(tx, id);
      if (!recording || (await findWeaker(tx, userId, model, id)).length === 0) return;
      await beginImproving(tx, recording, 'redo-transcript');
      count++;
    });
    changes.announce({ id, owner_id: userId });
    await giveWay();
  }
  return count;
}
