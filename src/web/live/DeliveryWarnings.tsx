import type { ReactElement } from 'react';
import { useStore } from '../lib/store.ts';
import { type HeldMeeting, secondsWaiting } from '../outbox/held-meeting.ts';
import { discardHeld, keepAsNewMeeting } from '../outbox/outbox.ts';
import { activeRecording, stopRecording } from '../recorder/recorder.ts';
import { Button } from '../ui/Button.tsx';
import { ConfirmDialog } from '../ui/ConfirmDialog.tsx';
import { useDialogSlot } from '../ui/Dialog.tsx';
import { formatDuration } from '../ui/format.ts';
import { Notice } from '../ui/Notice.tsx';
import { toastError } from '../ui/Toast.tsx';

export const MIN_WARNING_SECONDS = 5;

async function discard(meeting: HeldMeeting): Promise<void> {
  if (activeRecording.get()?.meeting === meeting) await stopRecording();
  await discardHeld(meeting);
}

function Refusal({ meeting, children }: { meeting: HeldMeeting; children: string }): ReactElement {
  const dialog = useDialogSlot();
  const question = (
    <ConfirmDialog
      title="Discard this audio?"
      confirmLabel="Discard for good"
      action={() => discard(meeting)}
      onClose={dialog.close}
    >
      This browser has the only copy. This cannot be undone.
    </ConfirmDialog>
  );
  const actions = (
    <>
      <Button onClick={() => keepAsNewMeeting(meeting).catch(toastError)}>Keep as a new meeting</Button>
      <Button onClick={() => dialog.open(question)}>Discard</Button>
    </>
  );
  return (
    <>
      <Notice tone="warning" actions={actions}>
        {children}
      </Notice>
      {dialog.element}
    </>
  );
}

/** Says when audio is not reaching the server, and where it is meanwhile. */
export function DeliveryWarnings({ meeting }: { meeting: HeldMeeting }): ReactElement {
  const manifest = useStore(meeting.manifest);
  const trouble = useStore(meeting.trouble);
  const isVolatile = useStore(meeting.isVolatile);
  const seconds = secondsWaiting(manifest);
  const amount = `${formatDuration(seconds)} of audio`;
  const isLate = trouble !== null || seconds >= MIN_WARNING_SECONDS;
  const waiting = `${seconds > 0 ? amount : 'The rest of the meeting'} is waiting in this browser`;

  return (
    <>
      {isVolatile && (
        <Notice tone="danger">
          This browser’s storage is full or blocked. Keep this tab open: audio that is not yet sent is only in memory.
        </Notice>
      )}
      {trouble?.kind === 'refused' && <Refusal meeting={meeting}>{`${trouble.detail} ${waiting}.`}</Refusal>}
      {trouble?.kind !== 'refused' && isLate && (
        <Notice tone="warning">
          {waiting}, and will be sent as soon as it can be.{' '}
          {trouble?.kind === 'disk-full' ? 'The server’s disk is full: free some space there.' : trouble?.detail}
        </Notice>
      )}
    </>
  );
}
