import { EventEmitter } from 'node:events';
import type { Logger } from '../../logging/logger.ts';
import type { Settings } from '../platform/settings.ts';
import type { Database } from '../platform/tables.ts';
import { findSharedWith } from './audience.ts';
import type { Audience, Relay } from './relay.ts';
import { listChanges, pollChanges } from './sqlite-relay.ts';

/** Tells users' open pages which of their recordings changed, whichever server they are connected to. */
export interface Changes {
  /** To its owner, and to those it is shared with. */
  announce(recording: { id: string; owner_id: string }): void;
  tell(userId: string, recordingId: string): void;
  /** `onGap` is called when changes may have been missed. Returns the function that ends the subscription. */
  subscribe(userId: string, listener: (recordingId: string) => void, onGap: () => void): () => void;
}

export type ProcessRole = 'server' | 'worker';

const GAP = Symbol('gap');

async function openRelay(
  db: Database,
  { databaseUrl }: Settings,
  log: Logger,
  audience?: Audience,
): Promise<Relay | undefined> {
  if (databaseUrl) {
    const { listenToPeers, notifyPeers } = await import('./postgres-relay.ts');
    if (audience) await listenToPeers(databaseUrl, log, audience);
    return notifyPeers(db);
  }
  if (!audience) return listChanges(db);
  pollChanges(db, log, audience);
  return undefined;
}

export async function openChanges(db: Database, settings: Settings, log: Logger, role: ProcessRole): Promise<Changes> {
  const emitter = new EventEmitter().setMaxListeners(0);
  const audience: Audience = {
    isPresent: () => emitter.listenerCount(GAP) > 0,
    hear: ({ userId, recordingId }) => emitter.emit(userId, recordingId),
    lostTrack: () => emitter.emit(GAP),
  };
  const relay = await openRelay(db, settings, log, role === 'server' ? audience : undefined);
  const report = (error: unknown): void => log.debug({ err: error }, 'A change could not be announced');

  function tell(userId: string, recordingId: string): void {
    audience.hear({ userId, recordingId });
    relay?.({ userId, recordingId }).catch(report);
  }

  return {
    tell,
    announce({ id, owner_id }) {
      tell(owner_id, id);
      findSharedWith(db, id).then((userIds) => userIds.map((userId) => tell(userId, id)), report);
    },
    subscribe(userId, listener, onGap) {
      emitter.on(userId, listener).on(GAP, onGap);
      return () => emitter.off(userId, listener).off(GAP, onGap);
    },
  };
}
