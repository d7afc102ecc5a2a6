import { useMutation } from '@tanstack/react-query';
import { RotateCw } from 'lucide-react';
import type { ReactElement } from 'react';
import type { Recording } from '../../protocol/recordings.ts';
import { finishWithGaps, isLive, retryRecording } from '../api/recordings.ts';
import { useOutgoing } from '../outbox/outbox.ts';
import { useMayBeInCompanion } from '../remote/link.ts';
import { Button } from '../ui/Button.tsx';
import { toastError } from '../ui/Toast.tsx';
import { FileButton } from '../uploads/FileButton.tsx';
import { discardRecording, isActive, resumeUpload, startUpload, type Upload } from '../uploads/uploads.ts';

/** The button that moves an unfinished meeting on, or stops its upload. */
export function NextStep({ recording, upload }: { recording: Recording; upload?: Upload }): ReactElement | null {
  const { id, status } = recording;
  const retry = useMutation({ mutationFn: () => retryRecording(id), onError: toastError });
  const finish = useMutation({ mutationFn: () => finishWithGaps(id), onError: toastError });
  const isHeldHere = useOutgoing(id) !== undefined;
  const mayBeInCompanion = useMayBeInCompanion(id);

  if (recording.role !== 'owner') return null;
  if (isLive(recording) && !isHeldHere && !mayBeInCompanion) {
    return (
      <Button busy={finish.isPending} onClick={() => finish.mutate()}>
        Finish now
      </Button>
    );
  }
  if (status === 'failed') {
    return (
      <Button icon={RotateCw} busy={retry.isPending} onClick={() => retry.mutate()}>
        Retry
      </Button>
    );
  }
  if (status !== 'recording' || recording.file_size === null) return null;
  if (!upload) {
    const refuse = (): void => toastError(`That is not the file this upload began with: ${recording.file_name}`);
    return <FileButton onFiles={([file]) => resumeUpload(recording, file, refuse)}>Resume</FileButton>;
  }
  if (isActive(upload)) return <Button onClick={() => discardRecording(id).catch(toastError)}>Cancel</Button>;
  return (
    <Button icon={RotateCw} onClick={() => startUpload(upload.file, id)}>
      Retry
    </Button>
  );
}
