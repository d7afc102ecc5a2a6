import { Trash2 } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { Recording } from '../../protocol/recordings.ts';
import { discardHeld, findOutgoing } from '../outbox/outbox.ts';
import { activeRecording } from '../recorder/recorder.ts';
import { Button } from '../ui/Button.tsx';
import { ConfirmDialog } from '../ui/ConfirmDialog.tsx';
import { discardRecording } from '../uploads/uploads.ts';

async function deleteEverywhere(id: string): Promise<void> {
  await discardRecording(id);
  const held = findOutgoing(id)?.meeting;
  if (held && held !== activeRecording.get()?.meeting) await discardHeld(held);
}

export function DeleteButton({ recording, onDeleted }: { recording: Recording; onDeleted?(): void }): ReactElement {
  const [isAsking, setAsking] = useState(false);
  return (
    <>
      <Button variant="quiet" icon={Trash2} aria-label="Delete meeting" onClick={() => setAsking(true)} />
      {isAsking && (
        <ConfirmDialog
          title="Delete this meeting?"
          confirmLabel="Delete for good"
          action={() => deleteEverywhere(recording.id).then(onDeleted)}
          onClose={() => setAsking(false)}
        >
          The audio and transcript of “<bdi>{recording.title}</bdi>” will be erased. This cannot be undone.
        </ConfirmDialog>
      )}
    </>
  );
}
