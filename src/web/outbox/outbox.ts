import { PCM_BYTES_PER_SECOND } from '../../protocol/limits.ts';
import { session } from '../api/session.ts';
import { createStore, useStore } from '../lib/store.ts';
import { database, type Manifest } from './database.ts';
import { HeldMeeting, ownerLock } from './held-meeting.ts';
import { Sender } from './sender.ts';

const LOOK_EVERY_MS = 2000;

export interface Outgoing {
  meeting: HeldMeeting;
  sender: Sender;
}

/** The user's unfinished meetings in this browser, but for those that another tab owns. */
export const outbox = createStore<Outgoing[]>([]);

// The cookie may now be someone else's, and not one more piece may go out under it.
const leaving = new AbortController();
session.subscribe(() => session.get().state === 'leaving' && leaving.abort());

function drop(meeting: HeldMeeting): void {
  outbox.set(outbox.get().filter((outgoing) => outgoing.meeting !== meeting));
}

function add(meeting: HeldMeeting): Outgoing {
  const outgoing = { meeting, sender: new Sender(meeting, leaving.signal) };
  meeting.manifest.subscribe(() => outbox.get().includes(outgoing) && outgoing.sender.wake());
  meeting.isGone.subscribe(() => drop(meeting));
  outbox.set([...outbox.get(), outgoing]);
  return outgoing;
}

export async function holdNewMeeting(userId: string, details: Manifest['details']): Promise<Outgoing> {
  const key = crypto.randomUUID();
  const progress = { base: 0, sent: 0, end: 0, starts: {}, isCreated: false, isStopped: false };
  const meeting = new HeldMeeting({
    key,
    recordingId: key,
    userId,
    details,
    unsentDetails: {},
    notes: [],
    ...progress,
  });
  await meeting.claim();
  return add(meeting);
}

export function findOutgoing(recordingId: string): Outgoing | undefined {
  return outbox.get().find(({ meeting }) => meeting.manifest.get().recordingId === recordingId);
}

export function useOutgoing(recordingId: string): Outgoing | undefined {
  useStore(outbox);
  return findOutgoing(recordingId);
}

/** Makes this tab the owner of a meeting that was interrupted. */
export async function takeOver(meeting: HeldMeeting): Promise<void> {
  if (meeting.isOwned) return;
  if (!(await meeting.claim())) throw new Error('This meeting is being recorded in another tab.');
  await meeting.reload();
}

export async function finishHeld(meeting: HeldMeeting): Promise<void> {
  await takeOver(meeting);
  await meeting.update({ isStopped: true });
}

export async function discardHeld(meeting: HeldMeeting): Promise<void> {
  await takeOver(meeting);
  await meeting.remove();
}

/** Gives the audio that the server refused, and all that follows it, a meeting of its own. */
export async function keepAsNewMeeting(meeting: HeldMeeting): Promise<void> {
  await takeOver(meeting);
  const { sent, notes } = meeting.manifest.get();
  const kept = notes.filter(({ at, state }) => state !== 'sent' || at * PCM_BYTES_PER_SECOND >= sent);
  await meeting.update({
    recordingId: crypto.randomUUID(),
    base: sent,
    isCreated: false,
    notes: kept.map((note) => (note.state === 'sent' ? { ...note, state: 'unsent' } : note)),
  });
  meeting.trouble.set(null);
}

async function findLeftovers(userId: string): Promise<void> {
  const stored = await (await database()).getAllFromIndex('manifests', 'userId', userId);
  const { held = [] } = await navigator.locks.query();
  const free = stored.filter(({ key }) => !held.some(({ name }) => name === ownerLock(key)));
  for (const { meeting } of outbox.get()) {
    if (!meeting.isOwned && !free.some(({ key }) => key === meeting.key)) drop(meeting);
  }
  for (const manifest of free) {
    const known = outbox.get().find(({ meeting }) => meeting.key === manifest.key)?.meeting;
    if (!known) add(new HeldMeeting(manifest));
    else if (!known.isOwned) await known.reload();
  }
}

/** Takes up what closed tabs have left, and tries again what has failed, until the returned function is called. */
export function watchOutbox(userId: string): () => void {
  async function look(): Promise<void> {
    // Where IndexedDB does not work, nothing can have been left in it.
    await findLeftovers(userId).catch(() => {});
    for (const { sender } of outbox.get()) void sender.wake();
  }
  void look();
  const timer = setInterval(look, LOOK_EVERY_MS);
  return () => clearInterval(timer);
}
