import { useMutation } from '@tanstack/react-query';
import { RotateCw } from 'lucide-react';
import type { ReactElement } from 'react';
import type { Recording } from '../../protocol/recordings.ts';
import { finishWithGaps, isLive, retryRecording } from '../api/recordings.ts';
import { useMayBeInCompanion } from '../companion-client/connection.ts';
import { useOutgoing } from '../outbox/outbox.ts';
import { Button } from '../ui/Button.tsx';
import { toastError } from '../ui/Toast.tsx';
import { FileButton } from '../uploads/FileButton.tsx';
import { discardAddedAudio, discardRecording, isActive, resumeUpload, type Upload } from '../uploads/uploads.ts';

/** The button that moves an unfinished meeting on, or stops its upload. */
export function NextStep({ recording, upload }: { recording: Recording; upload?: Upload }): ReactElement | null {
  const { id, status, added_audio } = recording;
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
  const isAdding = status === 'ready' && (added_audio !== null || upload !== undefined);
  if (isAdding && added_audio === 'packing') return null;
  const discard = (): Promise<void> => (isAdding ? discardAddedAudio(id) : discardRecording(id)).catch(toastError);
  const giveUp = isAdding && <Button onClick={discard}>Remove audio</Button>;

  if (status === 'failed' || (added_audio === 'failed' && !upload)) {
    return (
      <>
        <Button icon={RotateCw} busy={retry.isPending} onClick={() => retry.mutate()}>
          Retry
        </Button>
        {giveUp}
      </>
    );
  }
  if (!isAdding && (status !== 'recording' || recording.file_size === null)) return null;
  if (upload && isActive(upload)) return <Button onClick={discard}>Cancel</Button>;
  const refuse = (): void => toastError(`That is not the file this upload began with: ${recording.file_name}`);
  return (
    <>
      {upload ? (
        <Button icon={RotateCw} onClick={upload.retry}>
          Retry
        </Button>
      ) : (
        <FileButton onFiles={([file]) => resumeUpload(recording, file, refuse)}>Resume</FileButton>
      )}
      {giveUp}
    </>
  );
}
