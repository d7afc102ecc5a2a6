import type { ReactElement } from 'react';
import type { User } from '../../../protocol/accounts.ts';
import { refreshResources } from '../../api/resources.ts';
import { withSession } from '../../api/session.ts';
import type { FieldReader } from '../../forms/Form.tsx';
import { FormDialog } from '../../forms/FormDialog.tsx';
import { ChangePasswordFields } from '../../forms/NewPassword.tsx';
import { changePassword } from '../../sign-in/change-password.ts';
import { Button } from '../../ui/Button.tsx';
import { useDialogSlot } from '../../ui/Dialog.tsx';
import { Section, Setting } from '../../ui/Section.tsx';
import { toast } from '../../ui/Toast.tsx';

export function Password({ user }: { user: User }): ReactElement {
  const dialog = useDialogSlot();

  async function save(field: FieldReader): Promise<void> {
    await withSession(() => changePassword(field));
    refreshResources();
    dialog.close();
    toast('Your password is changed.');
  }

  const form = (
    <FormDialog
      title="Change password"
      description="Your other devices will be signed out, and all your API tokens will stop working. You stay signed in here."
      submitLabel="Change password"
      action={save}
      onClose={dialog.close}
    >
      <ChangePasswordFields username={user.username} currentLabel="Current password" />
    </FormDialog>
  );
  return (
    <Section title="Signing in">
      <Setting name="Password" description="Changing it signs out your other devices and ends your API tokens.">
        <Button onClick={() => dialog.open(form)}>Change password</Button>
      </Setting>
      {dialog.element}
    </Section>
  );
}
