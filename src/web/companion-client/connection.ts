// What this page knows of the Companion on this computer.
import { useEffect } from 'react';
import type { LocalStatus, Pairing, RecorderState, StartRecording } from '../../protocol/companion.ts';
import { isTransient, messageOf } from '../api/errors.ts';
import { createStore, useStore } from '../lib/store.ts';
import { type Command, commandLocal, NoLocalAnswer, readLocal } from './local-api.ts';
import { rememberedPairing, rememberPairing, useConfirmedPairings } from './pairings.ts';

const POLL_MS = 1000;
const RETRY_MS = 5000;
const SEARCH_MS = 30_000;

export interface Connection {
  pairing: Pairing;
  /** Null while the Companion does not answer. */
  status: LocalStatus | null;
  /** The server gave no token to ask with, so `status` is the last one known. */
  isStale: boolean;
}

export type CompanionRecording = NonNullable<RecorderState['recording']>;

/** Null if no pairing is known to be this computer's; undefined until the first look. */
export const connection = createStore<Connection | null | undefined>(undefined);

export function useCompanionRecording(): CompanionRecording | undefined {
  return useStore(connection)?.status?.recording ?? undefined;
}

/** Whether this computer's Companion is recording the meeting, or may be, or may still be sending it. */
export function useMayBeInCompanion(recordingId: string): boolean {
  const current = useStore(connection);
  if (!current?.status) return current?.pairing.state === 'recording';
  const { recording, waiting_seconds } = current.status;
  return recording ? recording.id === recordingId : waiting_seconds > 0;
}

async function findConnection(userId: string, pairings: Pairing[]): Promise<Connection | null> {
  const own = pairings.find(({ id }) => id === rememberedPairing(userId));
  // An offline pairing may have been replaced from another browser.
  const others = !own || own.state === 'offline' ? pairings.filter((pairing) => pairing !== own) : [];
  for (const pairing of own ? [own, ...others] : others) {
    try {
      const status = await readLocal(pairing, '/status');
      if (pairing !== own) rememberPairing(userId, pairing.id);
      return { pairing, status, isStale: false };
    } catch (error) {
      if (pairing === own && !(error instanceof NoLocalAnswer)) {
        return { pairing, status: connection.get()?.status ?? null, isStale: true };
      }
    }
  }
  return own ? { pairing: own, status: null, isStale: false } : null;
}

function follow(userId: string, pairings: Pairing[]): () => void {
  const ending = new AbortController();
  let timer: number | undefined;

  async function look(): Promise<void> {
    const before = connection.get();
    const found = await findConnection(userId, pairings);
    if (ending.signal.aborted) return;
    // A command's answer that came meanwhile is newer.
    if (connection.get() === before) connection.set(found);
    clearTimeout(timer);
    if (document.hidden || pairings.length === 0) return;
    const pause = found?.status && !found.isStale ? POLL_MS : RETRY_MS;
    timer = setTimeout(look, found ? pause : SEARCH_MS);
  }

  void look();
  document.addEventListener('visibilitychange', look, ending);
  return () => {
    ending.abort();
    clearTimeout(timer);
  };
}

/** Keeps `connection` up to date. With no pairing there is nothing to ask, so the local port is left alone (C2). */
export function useCompanionWatcher(userId: string): void {
  const { data: pairings, isError } = useConfirmedPairings();
  useEffect(() => (pairings || isError ? follow(userId, pairings ?? []) : undefined), [userId, pairings, isError]);
}

export async function sendCommand(command: Command, details?: StartRecording): Promise<void> {
  const pairing = connection.get()?.pairing;
  if (!pairing) throw new Error('No Companion is paired on this computer.');
  try {
    connection.set({ pairing, status: await commandLocal(pairing, command, details), isStale: false });
  } catch (error) {
    if (!(error instanceof NoLocalAnswer || isTransient(error))) throw error;
    throw new Error(`${messageOf(error)} You can still ${command} from the Companion’s own menu.`);
  }
}
