import { useMutation } from '@tanstack/react-query';
import { LogOut } from 'lucide-react';
import type { ReactElement } from 'react';
import { signOut } from '../api/session.ts';
import { reviewBeforeSignOut } from '../creations/review.ts';
import { activeRecording, hasUnsafeAudio, stopRecording } from '../recorder/recorder.ts';
import { Button, type ButtonProps } from '../ui/Button.tsx';
import { ConfirmDialog } from '../ui/ConfirmDialog.tsx';
import { useDialogSlot } from '../ui/Dialog.tsx';
import { toastError } from '../ui/Toast.tsx';
import { isActive, uploads } from '../uploads/uploads.ts';

const AUDIO_STAYS = 'Audio that the server does not have yet stays in this browser, and is sent when you next sign in.';

function warningBeforeLeaving(): { title: string; text: string } | undefined {
  if (activeRecording.get()) return { title: 'Stop recording and sign out?', text: AUDIO_STAYS };
  if (hasUnsafeAudio()) return { title: 'Sign out before the meeting is sent?', text: AUDIO_STAYS };
  if (!uploads.get().some(isActive)) return undefined;
  return { title: 'Stop uploading and sign out?', text: 'To carry on later, sign in and import the same files again.' };
}

async function stopAndSignOut(): Promise<void> {
  const sender = activeRecording.get()?.sender;
  await stopRecording();
  await sender?.wake();
  await signOut();
}

/** Asks first if signing out would cut something short. */
export function SignOutButton(props: ButtonProps): ReactElement {
  const dialog = useDialogSlot();
  const leave = useMutation({ mutationFn: () => reviewBeforeSignOut(signOut), onError: toastError });

  function onClick(): void {
    const warning = warningBeforeLeaving();
    if (!warning) leave.mutate();
    else {
      dialog.open(
        <ConfirmDialog
          title={warning.title}
          confirmLabel="Sign out"
          action={() => reviewBeforeSignOut(stopAndSignOut)}
          onClose={dialog.close}
        >
          {warning.text}
        </ConfirmDialog>,
      );
    }
  }

  return (
    <>
      <Button icon={LogOut} busy={leave.isPending} onClick={onClick} {...props} />
      {dialog.element}
    </>
  );
}
