// SQLite cannot notify. So a separate worker keeps a short list of its latest changes, which the server polls.
import { z } from 'zod';
import type { Logger } from '../../logging/logger.ts';
import { repeat } from '../platform/repeat.ts';
import { readSetting, writeSetting } from '../platform/stored-settings.ts';
import type { Database } from '../platform/tables.ts';
import { write } from '../platform/transactions.ts';
import type { Audience, Relay } from './relay.ts';

const LATEST_CHANGES = 'latest_changes';
const KEPT_MS = 30_000;
const POLL_MS = 300;

const latestSchema = z.object({
  changes: z.array(z.object({ at: z.number(), userId: z.string(), recordingId: z.string() })),
});

async function readLatest(db: Database): Promise<z.infer<typeof latestSchema>['changes']> {
  return (await readSetting(db, LATEST_CHANGES, latestSchema))?.changes ?? [];
}

export function listChanges(db: Database): Relay {
  return (change) =>
    write(db, [], async (tx) => {
      const earlier = await readLatest(tx);
      const at = Math.max(Date.now(), (earlier.at(-1)?.at ?? 0) + 1);
      const kept = earlier.filter(
        (other) =>
          other.at > at - KEPT_MS && (other.userId !== change.userId || other.recordingId !== change.recordingId),
      );
      await writeSetting(tx, LATEST_CHANGES, { changes: [...kept, { ...change, at }] });
    });
}

export function pollChanges(db: Database, log: Logger, audience: Audience): void {
  let heardUntil = Date.now();
  async function poll(): Promise<void> {
    if (!audience.isPresent()) {
      heardUntil = Date.now();
      return;
    }
    for (const change of await readLatest(db)) {
      if (change.at <= heardUntil) continue;
      heardUntil = change.at;
      audience.hear(change);
    }
  }
  repeat(POLL_MS, poll, (error) => log.debug({ err: error }, "A worker's changes could not be read"));
}
