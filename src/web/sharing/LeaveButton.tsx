import { CircleMinus } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { useNavigate } from 'react-router';
import type { Recording } from '../../protocol/recordings.ts';
import { leaveRecording } from '../api/recordings.ts';
import { Button } from '../ui/Button.tsx';
import { ConfirmDialog } from '../ui/ConfirmDialog.tsx';

export function LeaveButton({ recording }: { recording: Recording }): ReactElement {
  const navigate = useNavigate();
  const [isAsking, setAsking] = useState(false);
  return (
    <>
      <Button variant="quiet" icon={CircleMinus} aria-label="Remove from my meetings" onClick={() => setAsking(true)} />
      {isAsking && (
        <ConfirmDialog
          title="Remove from your meetings?"
          confirmLabel="Remove"
          action={() => leaveRecording(recording.id).then(() => navigate('/', { replace: true }))}
          onClose={() => setAsking(false)}
        >
          “<bdi>{recording.title}</bdi>” stays with <bdi>{recording.owner}</bdi>, who can share it with you again.
        </ConfirmDialog>
      )}
    </>
  );
}
