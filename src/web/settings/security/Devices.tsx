import type { ReactElement } from 'react';
import { refreshResources } from '../../api/resources.ts';
import { callForFreshCookie, withSession } from '../../api/session.ts';
import { showWhatRemains } from '../../creations/review.ts';
import { Button } from '../../ui/Button.tsx';
import { ConfirmDialog } from '../../ui/ConfirmDialog.tsx';
import { useDialogSlot } from '../../ui/Dialog.tsx';
import { Section } from '../../ui/Section.tsx';
import { toast } from '../../ui/Toast.tsx';
import { SessionRows, type SessionsProps } from './SessionRows.tsx';

async function signOutElsewhere(): Promise<void> {
  const revoked = await withSession(() => callForFreshCookie('POST /users/me/sessions/revoke-all'));
  refreshResources();
  showWhatRemains(revoked, 'me');
  toast('You are signed out everywhere else.');
}

export function Devices({ sessions }: SessionsProps): ReactElement {
  const dialog = useDialogSlot();
  const question = (
    <ConfirmDialog
      title="Sign out everywhere else?"
      confirmLabel="Sign out others"
      action={signOutElsewhere}
      onClose={dialog.close}
    >
      Your other devices will be signed out, and all your API tokens will stop working. You stay signed in here.
    </ConfirmDialog>
  );
  return (
    <Section
      title="Signed-in devices"
      actions={<Button onClick={() => dialog.open(question)}>Sign out everywhere else</Button>}
    >
      <SessionRows sessions={sessions} type="session" />
      {dialog.element}
    </Section>
  );
}
