// The tab's one recorder. It lives outside React, so that no change of screen can stop it.
import { MAX_RECORDING_SECONDS, PCM_BYTES_PER_SECOND } from '../../protocol/limits.ts';
import { session } from '../api/session.ts';
import { Capture } from '../capture/capture.ts';
import { audioContext } from '../capture/context.ts';
import { DEFAULT_MICROPHONE } from '../capture/devices.ts';
import { type Block, TRACKS } from '../capture/messages.ts';
import { BLOCK_SAMPLES } from '../capture/timeline.ts';
import { stayAwake } from '../capture/wake-lock.ts';
import { createStore } from '../lib/store.ts';
import type { Manifest } from '../outbox/database.ts';
import { holdNewMeeting, type Outgoing, outbox, takeOver } from '../outbox/outbox.ts';
import { formatDuration, formatMoment } from '../ui/format.ts';
import { toast } from '../ui/Toast.tsx';
import { firstUnusedOffset } from './unused-offset.ts';

export interface ActiveRecording extends Outgoing {
  capture: Capture;
  phase: 'recording' | 'paused' | 'stopping';
  ending: AbortController;
}

/** Open from the set-up step until the recording stops. */
export const openCapture = createStore<Capture | null>(null);
export const activeRecording = createStore<ActiveRecording | null>(null);

function keep(block: Block): void {
  const meeting = activeRecording.get()?.meeting;
  if (!meeting) return;
  const room = meeting.manifest.get().base + MAX_RECORDING_SECONDS * PCM_BYTES_PER_SECOND - block.offset - block.length;
  if (room >= 0) void meeting.append(block);
  if (room >= 2 * BLOCK_SAMPLES) return;
  toast(`Recording stopped at the limit of ${formatDuration(MAX_RECORDING_SECONDS)}.`, 'alert');
  void stopRecording();
}

export async function listen(): Promise<Capture> {
  const context = await audioContext();
  const capture = openCapture.get() ?? new Capture(context, keep);
  if (capture === openCapture.get()) return capture;
  openCapture.set(capture);
  await capture.chooseMicrophone(DEFAULT_MICROPHONE);
  return capture;
}

export function stopListeningIfIdle(): void {
  if (activeRecording.get()) return;
  openCapture.get()?.close();
  openCapture.set(null);
}

/** Opens the microphone if need be, and records into the meeting that `prepare` gives. */
async function record(prepare: () => Promise<Outgoing>): Promise<void> {
  try {
    const capture = await listen();
    const { microphone, microphoneFault, sharing } = capture.state.get();
    if (microphone === 'failed' && sharing !== 'on') throw new Error(microphoneFault);
    const outgoing = await prepare();
    if (activeRecording.get() || openCapture.get() !== capture) return;
    const { end, starts } = outgoing.meeting.manifest.get();
    const begun = TRACKS.filter((track) => track === 'mic' || starts[track] !== undefined);
    const ending = new AbortController();
    outgoing.sender.expectsMore = true;
    activeRecording.set({ ...outgoing, capture, ending, phase: 'recording' });
    capture.graph.send({ type: 'begin', origin: { offset: end, begun } });
    stayAwake(ending.signal);
  } catch (error) {
    stopListeningIfIdle();
    throw error;
  }
}

export function startRecording(userId: string, details: Partial<Manifest['details']> = {}): Promise<void> {
  const title = details.title || `Meeting on ${formatMoment(new Date().toISOString())}`;
  return record(() =>
    holdNewMeeting(userId, { ...details, title, shared_microphone: details.shared_microphone ?? false }),
  );
}

export function continueRecording(outgoing: Outgoing): Promise<void> {
  const { meeting } = outgoing;
  return record(async () => {
    await takeOver(meeting);
    if (meeting.isGone.get() || meeting.manifest.get().isStopped) throw new Error('This meeting has been finished.');
    await meeting.update({ end: await firstUnusedOffset(meeting.manifest.get()) });
    return outgoing;
  });
}

async function hold(current: ActiveRecording, phase: ActiveRecording['phase']): Promise<void> {
  activeRecording.set({ ...current, phase });
  await current.capture.graph.pause();
  current.sender.expectsMore = activeRecording.get()?.phase === 'recording';
}

export async function togglePause(): Promise<void> {
  const current = activeRecording.get();
  if (current?.phase === 'recording') {
    await hold(current, 'paused');
    await current.sender.wake();
  } else if (current?.phase === 'paused') {
    current.sender.expectsMore = true;
    current.capture.graph.send({ type: 'resume' });
    activeRecording.set({ ...current, phase: 'recording' });
  }
}

/** Resolves once the last audio is stored in the browser. The outbox sends the rest, and finishes the meeting. */
export async function stopRecording(): Promise<void> {
  const current = activeRecording.get();
  if (!current || current.phase === 'stopping') return;
  await hold(current, 'stopping');
  current.capture.close();
  current.ending.abort();
  await current.meeting.update({ isStopped: true });
  openCapture.set(null);
  activeRecording.set(null);
}

/** Whether closing this tab would end a recording, or leave audio that the server does not have. */
export function hasUnsafeAudio(): boolean {
  return activeRecording.get() !== null || outbox.get().some(({ meeting }) => meeting.isOwned);
}

addEventListener('beforeunload', (event) => {
  if (hasUnsafeAudio() && session.get().state !== 'leaving') event.preventDefault();
});
session.subscribe(() => session.get().state === 'leaving' && stopRecording());
