import { useMutation } from '@tanstack/react-query';
import type { ReactElement } from 'react';
import { useNavigate } from 'react-router';
import { formatClock } from '../../formats/clock.ts';
import { useStore } from '../lib/store.ts';
import { secondsRecorded } from '../outbox/held-meeting.ts';
import { finishHeld, type Outgoing } from '../outbox/outbox.ts';
import { activeRecording, continueRecording } from '../recorder/recorder.ts';
import { Button } from '../ui/Button.tsx';
import { Notice } from '../ui/Notice.tsx';
import { toastError } from '../ui/Toast.tsx';
import { DeliveryWarnings } from './DeliveryWarnings.tsx';

/** A meeting that this browser holds but is not recording: interrupted, or stopped and still being sent. */
export function Leftover({ outgoing }: { outgoing: Outgoing }): ReactElement {
  const { meeting } = outgoing;
  const manifest = useStore(meeting.manifest);
  const isRecording = useStore(activeRecording) !== null;
  const navigate = useNavigate();
  const carryOn = useMutation({
    mutationFn: () => continueRecording(outgoing),
    onSuccess: () => navigate('/record'),
    onError: toastError,
  });
  const actions = (
    <>
      {!isRecording && (
        <Button variant="primary" busy={carryOn.isPending} onClick={() => carryOn.mutate()}>
          Continue recording
        </Button>
      )}
      <Button onClick={() => finishHeld(meeting).catch(toastError)}>Finish</Button>
    </>
  );
  return (
    <>
      {!manifest.isStopped && (
        <Notice tone="warning" actions={actions}>
          “<bdi>{manifest.details.title}</bdi>” was interrupted at {formatClock(secondsRecorded(manifest))}.
        </Notice>
      )}
      <DeliveryWarnings meeting={meeting} />
    </>
  );
}
