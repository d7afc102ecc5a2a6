import { Plus } from 'lucide-react';
import type { ReactElement } from 'react';
import type { User } from '../../../protocol/accounts.ts';
import { MAX_NAME_LENGTH } from '../../../protocol/limits.ts';
import { mayManageRole } from '../../../protocol/roles.ts';
import { change, useResource } from '../../api/resources.ts';
import type { FieldReader } from '../../forms/Form.tsx';
import { FormDialog } from '../../forms/FormDialog.tsx';
import { NewPasswordField } from '../../forms/NewPassword.tsx';
import { Button } from '../../ui/Button.tsx';
import { useDialogSlot } from '../../ui/Dialog.tsx';
import { Field } from '../../ui/Field.tsx';
import { joinFacts } from '../../ui/format.ts';
import { Loaded, Section, Setting } from '../../ui/Section.tsx';
import { ROLE_NAMES } from '../../wording/role-names.ts';
import { Invitations } from './Invitations.tsx';
import { RoleField, readRole } from './RoleField.tsx';
import { UserMenu } from './UserMenu.tsx';

function UserRow({ actor, user }: { actor: User; user: User }): ReactElement {
  const facts = joinFacts(
    ROLE_NAMES[user.role],
    user.totp_enabled && 'Two-step sign-in',
    user.must_change_password && 'Has a temporary password',
  );
  return (
    <Setting
      name={user.username}
      badge={user.id === actor.id ? 'You' : !user.is_active && 'Deactivated'}
      description={facts}
    >
      {mayManageRole(actor, user.role) && <UserMenu actor={actor} user={user} />}
    </Setting>
  );
}

export function UserSettings({ user: actor }: { user: User }): ReactElement {
  const users = useResource('GET /users');
  const dialog = useDialogSlot();

  async function add(field: FieldReader): Promise<void> {
    await change('POST /users', {
      body: { username: field('username'), password: field('password'), role: readRole(field) },
    });
    dialog.close();
  }

  const form = (
    <FormDialog
      title="Add a user"
      description="Give them this password yourself. They must replace it when they first sign in."
      submitLabel="Add user"
      action={add}
      onClose={dialog.close}
    >
      <Field label="Username" name="username" autoComplete="off" maxLength={MAX_NAME_LENGTH} />
      <NewPasswordField label="Temporary password" />
      <RoleField actor={actor} />
    </FormDialog>
  );
  return (
    <>
      <Section
        title="Users"
        description="Everyone with an account on this server."
        actions={
          <Button icon={Plus} onClick={() => dialog.open(form)}>
            Add user
          </Button>
        }
      >
        <Loaded query={users} subject="the users">
          {({ items }) => items.map((user) => <UserRow key={user.id} actor={actor} user={user} />)}
        </Loaded>
        {dialog.element}
      </Section>
      <Invitations actor={actor} />
    </>
  );
}
