import { Ellipsis } from 'lucide-react';
import type { ReactElement } from 'react';
import type { UpdateUser, User } from '../../../protocol/accounts.ts';
import { change } from '../../api/resources.ts';
import { recheckCookie } from '../../api/session.ts';
import { reviewCreations, showWhatRemains } from '../../creations/review.ts';
import { FormDialog } from '../../forms/FormDialog.tsx';
import { ResetPasswordDialog } from '../../forms/ResetPasswordDialog.tsx';
import { Button } from '../../ui/Button.tsx';
import { ConfirmDialog } from '../../ui/ConfirmDialog.tsx';
import { useDialogSlot } from '../../ui/Dialog.tsx';
import { Menu, MenuItem } from '../../ui/Menu.tsx';
import { toast } from '../../ui/Toast.tsx';
import { RoleField, readRole } from './RoleField.tsx';
import { UserPairings } from './UserPairings.tsx';

export function UserMenu({ actor, user }: { actor: User; user: User }): ReactElement {
  const dialog = useDialogSlot();
  const isSelf = user.id === actor.id;
  const name = <bdi>{user.username}</bdi>;

  async function update(changes: UpdateUser): Promise<void> {
    const revoked = await change('PATCH /users/{id}', { params: { id: user.id }, body: changes });
    dialog.close();
    if (isSelf) await recheckCookie();
    else showWhatRemains(revoked, user.id);
  }

  async function resetPassword(password: string): Promise<void> {
    await update({ password });
    toast(`The password of ${user.username} is reset.`);
  }

  async function revokeAll(): Promise<void> {
    showWhatRemains(await change('POST /users/{id}/sessions/revoke-all', { params: { id: user.id } }), user.id);
    toast(`${user.username} is signed out everywhere.`);
  }

  const roleForm = (
    <FormDialog
      title="Change role"
      description={
        isSelf ? (
          'If you lower your own role, only someone else can raise it again.'
        ) : (
          <>It applies to {name} at once.</>
        )
      }
      submitLabel="Change role"
      action={(field) => update({ role: readRole(field) })}
      onClose={dialog.close}
    >
      <RoleField actor={actor} initial={user.role} />
    </FormDialog>
  );
  const resetForm = <ResetPasswordDialog username={user.username} action={resetPassword} onClose={dialog.close} />;
  const revokeQuestion = (
    <ConfirmDialog
      title="Sign this user out everywhere?"
      confirmLabel="Sign out everywhere"
      action={revokeAll}
      onClose={dialog.close}
    >
      This ends every session and API token of {name}, who can still sign in again.
    </ConfirmDialog>
  );
  const switchLabel = user.is_active ? 'Deactivate' : 'Reactivate';
  const switchQuestion = (
    <ConfirmDialog
      title={`${switchLabel} this user?`}
      confirmLabel={switchLabel}
      action={() => update({ is_active: !user.is_active })}
      onClose={dialog.close}
    >
      {name}{' '}
      {user.is_active
        ? 'will be signed out everywhere, lose all API tokens and Companions, and be unable to sign in. Their meetings are kept.'
        : 'will be able to sign in again.'}
    </ConfirmDialog>
  );

  return (
    <>
      <Menu trigger={<Button variant="quiet" icon={Ellipsis} aria-label={`Manage ${user.username}`} />}>
        <MenuItem onSelect={() => dialog.open(roleForm)}>Change role</MenuItem>
        <MenuItem onSelect={() => dialog.open(<UserPairings user={user} onClose={dialog.close} />)}>
          Paired computers
        </MenuItem>
        <MenuItem onSelect={() => reviewCreations(user.id)}>What their sign-ins made</MenuItem>
        {!isSelf && (
          <>
            <MenuItem onSelect={() => dialog.open(resetForm)}>Reset password</MenuItem>
            {user.is_active && <MenuItem onSelect={() => dialog.open(revokeQuestion)}>Sign out everywhere</MenuItem>}
            <MenuItem onSelect={() => dialog.open(switchQuestion)}>{switchLabel}</MenuItem>
          </>
        )}
      </Menu>
      {dialog.element}
    </>
  );
}
