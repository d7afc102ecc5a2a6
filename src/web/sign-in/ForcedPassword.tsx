import type { ReactElement } from 'react';
import type { User } from '../../protocol/accounts.ts';
import { ignoreSignedOut, recheckCookie } from '../api/session.ts';
import styles from '../forms/Form.module.css';
import { type FieldReader, Form } from '../forms/Form.tsx';
import { ChangePasswordFields } from '../forms/NewPassword.tsx';
import { LockedRecorder } from '../live/LockedRecorder.tsx';
import { Dialog } from '../ui/Dialog.tsx';
import { Toast } from '../ui/Toast.tsx';
import { AccessCard } from './AccessCard.tsx';
import { changePassword } from './change-password.ts';
import { SignOutButton } from './SignOutButton.tsx';

const TITLE = 'Choose your own password';
const REASON = 'An administrator set your password. Replace it with one that only you know.';

async function replacePassword(field: FieldReader): Promise<void> {
  await changePassword(field).catch(ignoreSignedOut);
  await recheckCookie();
}

function ForcedPasswordForm({ user }: { user: User }): ReactElement {
  return (
    <div>
      <Form submitLabel="Change password" action={replacePassword}>
        <ChangePasswordFields username={user.username} currentLabel="Temporary password" />
      </Form>
      <div className={styles.aside}>
        <SignOutButton variant="quiet">Sign out</SignOutButton>
      </div>
    </div>
  );
}

export function ForcedPasswordScreen({ user }: { user: User }): ReactElement {
  return (
    <AccessCard title={TITLE} lead={REASON}>
      <ForcedPasswordForm user={user} />
      <Toast />
    </AccessCard>
  );
}

export function ForcedPasswordDialog({ user }: { user: User }): ReactElement {
  return (
    <Dialog title={TITLE} description={REASON}>
      <ForcedPasswordForm user={user} />
      <LockedRecorder userId={user.id} />
    </Dialog>
  );
}
