import { LogOut } from 'lucide-react';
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
      <Button variant="quiet" icon={LogOut} aria-label="Remove from my meetings" onClick={() => setAsking(true)} />
      {isAsking && (
        <ConfirmDialog
          title="Remove from your meetings?"
          confirmLabel="Remove"
          action={() => leaveRecording(recording.id).then(() => navigate('/', { replace: true }))}
          onClose={() => setAsking(false)}
        >
          <bdi>{recording.owner}</bdi> keeps “<bdi>{recording.title}</bdi>”. You can open it again only if they share it
          again.
        </ConfirmDialog>
      )}
    </>
  );
}
