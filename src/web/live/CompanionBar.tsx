import { useMutation } from '@tanstack/react-query';
import type { ReactElement } from 'react';
import { type CompanionRecording, type Connection, connection, sendCommand } from '../companion-client/connection.ts';
import type { Command } from '../companion-client/local-api.ts';
import { useStore } from '../lib/store.ts';
import { formatDuration } from '../ui/format.ts';
import { Notice } from '../ui/Notice.tsx';
import { toastError } from '../ui/Toast.tsx';
import { ControlsView } from './Controls.tsx';
import { MIN_WARNING_SECONDS } from './DeliveryWarnings.tsx';

function CompanionControls({ recording: { is_paused, seconds } }: { recording: CompanionRecording }): ReactElement {
  const send = useMutation({ mutationFn: (command: Command) => sendCommand(command), onError: toastError });
  const phase = is_paused ? 'paused' : 'recording';
  return (
    <ControlsView
      label="Companion recorder"
      phase={send.isPending && send.variables === 'stop' ? 'stopping' : phase}
      seconds={seconds}
      onTogglePause={() => send.isPending || send.mutate(is_paused ? 'resume' : 'pause')}
      onStop={() => send.mutate('stop')}
    />
  );
}

function warningsOf({ pairing, status, isStale }: Connection): string[] {
  if (!status || isStale) {
    const wasRecording = status ? status.recording !== null : pairing.state === 'recording';
    return wasRecording
      ? ['This page has lost touch with the Companion, which may still be recording. Use its own menu.']
      : [];
  }
  const warnings = status.problem ? [status.problem] : [];
  if (status.waiting_seconds < MIN_WARNING_SECONDS) return warnings;
  const amount = formatDuration(status.waiting_seconds);
  return [...warnings, `${amount} of audio is waiting in the Companion, and will be sent as soon as it can be.`];
}

/** The recording that this computer's Companion is making, wherever it was started. */
export function CompanionBar(): ReactElement | null {
  const current = useStore(connection);
  if (!current) return null;
  return (
    <>
      {current.status?.recording && <CompanionControls recording={current.status.recording} />}
      {warningsOf(current).map((warning) => (
        <Notice key={warning} tone="warning">
          {warning}
        </Notice>
      ))}
    </>
  );
}
