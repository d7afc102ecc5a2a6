import type { ReactElement } from 'react';
import { FormDialog } from './FormDialog.tsx';
import { NewPasswordField } from './NewPassword.tsx';

interface ResetPasswordDialogProps {
  username: string;
  action(password: string): Promise<void>;
  onClose(): void;
}

export function ResetPasswordDialog({ username, action, onClose }: ResetPasswordDialogProps): ReactElement {
  return (
    <FormDialog
      title="Reset password"
      description={
        <>
          This ends every session and API token of <bdi>{username}</bdi>, who must choose a new password at the next
          sign-in.
        </>
      }
      submitLabel="Reset password"
      action={(field) => action(field('password'))}
      onClose={onClose}
    >
      <NewPasswordField label="Temporary password" />
    </FormDialog>
  );
}
