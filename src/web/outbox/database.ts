import { type DBSchema, type IDBPDatabase, openDB } from 'idb';
import type { LiveNote } from '../../protocol/live-notes.ts';
import type { CreateRecording, UpdateRecording } from '../../protocol/recordings.ts';
import type { Block, ByTrack } from '../capture/messages.ts';

/** Empty text stands for a note that was deleted. */
export interface HeldNote extends LiveNote {
  state: 'draft' | 'unsent' | 'sent';
}

/** What this browser knows of a meeting that it has yet to finish. Offsets are bytes on the browser's own timeline. */
export interface Manifest {
  key: string;
  userId: string;
  /** The server's id. It changes when refused audio is kept as a new meeting, which then begins at `base`. */
  recordingId: string;
  base: number;
  isCreated: boolean;
  details: Required<Pick<UpdateRecording, 'title' | 'shared_microphone'>> & Pick<CreateRecording, 'language'>;
  unsentDetails: UpdateRecording;
  starts: ByTrack<number>;
  /** The server has acknowledged everything before this. */
  sent: number;
  end: number;
  notes: HeldNote[];
  isStopped: boolean;
}

interface Schema extends DBSchema {
  manifests: { key: string; value: Manifest; indexes: { userId: string } };
  blocks: { key: [meeting: string, offset: number]; value: Block };
}

let opening: Promise<IDBPDatabase<Schema>> | undefined;

export async function database(): Promise<IDBPDatabase<Schema>> {
  function forget(): void {
    opening = undefined;
  }
  opening ??= openDB<Schema>('subrosa-outbox', 1, {
    upgrade(db): void {
      db.createObjectStore('manifests', { keyPath: 'key' }).createIndex('userId', 'userId');
      db.createObjectStore('blocks');
    },
    terminated: forget,
  });
  opening.catch(forget);
  return opening;
}

export function blocksBefore(key: string, end = Number.POSITIVE_INFINITY): IDBKeyRange {
  return IDBKeyRange.bound([key, -1], [key, end], false, true);
}
