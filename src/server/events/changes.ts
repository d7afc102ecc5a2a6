import { EventEmitter } from 'node:events';
import type { Logger } from '../../logging/logger.ts';
import type { Database } from '../platform/tables.ts';
import { findSharedWith } from '../sharing/shares.ts';

/** Tells users' open pages which of their recordings changed. */
export interface Changes {
  /** To its owner, and to those it is shared with. */
  announce(recording: { id: string; owner_id: string }): void;
  tell(userId: string, recordingId: string): void;
  /** Returns the function that ends the subscription. */
  subscribe(userId: string, listener: (recordingId: string) => void): () => void;
}

export function createChanges(db: Database, log: Logger): Changes {
  const emitter = new EventEmitter().setMaxListeners(0);
  const tell: Changes['tell'] = (userId, recordingId) => emitter.emit(userId, recordingId);
  return {
    tell,
    announce({ id, owner_id }) {
      tell(owner_id, id);
      findSharedWith(db, id).then(
        (userIds) => userIds.map((userId) => tell(userId, id)),
        (error: unknown) => log.debug({ err: error }, 'A change could not be announced'),
      );
    },
    subscribe(userId, listener) {
      emitter.on(userId, listener);
      return () => emitter.off(userId, listener);
    },
  };
}
