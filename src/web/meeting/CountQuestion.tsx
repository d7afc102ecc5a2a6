import { useMutation } from '@tanstack/react-query';
import type { ReactElement } from 'react';
import { changeRecording } from '../api/recordings.ts';
import { Button } from '../ui/Button.tsx';
import { useDialogSlot } from '../ui/Dialog.tsx';
import { Notice } from '../ui/Notice.tsx';
import { toastError } from '../ui/Toast.tsx';
import { RegroupDialog } from './RegroupDialog.tsx';
import type { MeetingView } from './useMeetingView.ts';

/** Asks about a doubtful count of speakers. */
export function CountQuestion({ view: { recording, history } }: { view: MeetingView }): ReactElement {
  const count = recording.speakers.length;
  const dialog = useDialogSlot();
  const confirming = useMutation({
    mutationFn: () => changeRecording(recording.id, { confirmed_speakers: count }),
    onError: toastError,
  });
  const regrouping = <RegroupDialog recording={recording} onRegrouped={history.clear} onClose={dialog.close} />;
  const actions = (
    <>
      <Button busy={confirming.isPending} onClick={() => confirming.mutate()}>
        {count} is right
      </Button>
      <Button onClick={() => dialog.open(regrouping)}>Another number…</Button>
    </>
  );
  return (
    <>
      <Notice tone="question" actions={actions}>
        <strong>How many people spoke?</strong> It sounded like {count}, but it was hard to tell.
      </Notice>
      {dialog.element}
    </>
  );
}
