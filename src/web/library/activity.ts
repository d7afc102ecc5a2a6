import type { Recording } from '../../protocol/recordings.ts';
import { isLive } from '../api/recordings.ts';
import { useStore } from '../lib/store.ts';
import { useOutgoing } from '../outbox/outbox.ts';
import { activeRecording } from '../recorder/recorder.ts';
import { formatBytes, formatPercent, formatTimeLeft, joinFacts } from '../ui/format.ts';
import type { Upload } from '../uploads/uploads.ts';

/** What is happening to a meeting that has no transcript yet. */
export type Activity =
  | { kind: 'working'; title: string; detail: string; fraction: number | null }
  | { kind: 'failed' | 'interrupted' | 'live'; title: string; detail: string };

const INTERRUPTED: Activity = {
  kind: 'interrupted',
  title: 'Upload interrupted',
  detail: 'Choose or drop the same file to carry on.',
};

export function uploadActivity({ phase, file, sent, secondsLeft, error = '' }: Upload): Activity {
  if (phase === 'failed') return { kind: 'failed', title: 'Not uploaded', detail: error };
  if (phase === 'waiting')
    return { kind: 'working', title: 'Waiting to upload', detail: formatBytes(file.size), fraction: 0 };
  if (phase === 'checking')
    return { kind: 'working', title: 'Checking the file', detail: formatBytes(file.size), fraction: null };
  const amount = `${formatBytes(sent)} of ${formatBytes(file.size)}`;
  const fraction = sent / Math.max(file.size, 1);
  if (phase === 'reconnecting') return { kind: 'working', title: 'Reconnecting', detail: amount, fraction };
  const detail = joinFacts(amount, secondsLeft !== null && formatTimeLeft(secondsLeft));
  return { kind: 'working', title: 'Uploading', detail, fraction };
}

export function describeProgress({ progress }: Recording): string {
  const { fraction = null, seconds_left: left = null } = progress ?? {};
  return joinFacts(fraction !== null && formatPercent(fraction), left !== null && formatTimeLeft(left));
}

/** Of audio that is being added to a meeting which has its transcript. */
export function addedAudioActivity({ status, added_audio, error }: Recording, upload?: Upload): Activity | null {
  if (status !== 'ready') return null;
  if (added_audio === 'packing') return { kind: 'working', title: 'Preparing the audio', detail: '', fraction: null };
  if (upload) return uploadActivity(upload);
  if (added_audio === 'failed') {
    return { kind: 'failed', title: 'Audio not added', detail: `${error} The transcript stays as it was.` };
  }
  return added_audio && INTERRUPTED;
}

function activityOf(recording: Recording, upload: Upload | undefined): Activity | null {
  switch (recording.status) {
    case 'recording':
      if (upload) return uploadActivity(upload);
      if (recording.source === 'live') return { kind: 'live', title: 'Being recorded', detail: recording.error ?? '' };
      if (recording.file_size === null)
        return {
          kind: 'interrupted',
          title: 'Not finished',
          detail: recording.source
            ? 'Another program began it, and has yet to finish it.'
            : 'No audio has arrived yet.',
        };
      return INTERRUPTED;
    case 'queued':
      return { kind: 'working', title: 'Waiting to be transcribed', detail: '', fraction: null };
    case 'processing': {
      const fraction = recording.progress?.fraction ?? null;
      return { kind: 'working', title: 'Transcribing', detail: describeProgress(recording), fraction };
    }
    case 'failed':
      return { kind: 'failed', title: 'Not transcribed', detail: recording.error ?? '' };
    case 'ready':
      return null;
  }
}

export function useActivity(recording: Recording, upload?: Upload): Activity | null {
  const held = useOutgoing(recording.id)?.meeting;
  const isLeftOver = useStore(activeRecording)?.meeting !== held && held !== undefined;
  // The server cannot tell a meeting that goes on from one that was interrupted, or is still being sent.
  if (isLive(recording) && isLeftOver) return { kind: 'live', title: 'Not finished yet', detail: '' };
  return activityOf(recording, upload);
}
