import { Link2 } from 'lucide-react';
import type { ReactElement } from 'react';
import type { CreateInvitation, Invitation, User } from '../../../protocol/accounts.ts';
import { MAX_INVITATION_DAYS } from '../../../protocol/limits.ts';
import { mayManageRole } from '../../../protocol/roles.ts';
import { change, useResource } from '../../api/resources.ts';
import type { FieldReader } from '../../forms/Form.tsx';
import { ExpiryField, FormDialog } from '../../forms/FormDialog.tsx';
import { Button } from '../../ui/Button.tsx';
import { ConfirmDialog } from '../../ui/ConfirmDialog.tsx';
import { useDialogSlot } from '../../ui/Dialog.tsx';
import { formatMoment } from '../../ui/format.ts';
import { Loaded, NoRows, Section, Setting } from '../../ui/Section.tsx';
import { ROLE_NAMES } from '../../wording/role-names.ts';
import { SecretDialog } from '../SecretDialog.tsx';
import { RoleField, readRole } from './RoleField.tsx';

export function Invitations({ actor }: { actor: User }): ReactElement {
  const invitations = useResource('GET /invitations');
  const dialog = useDialogSlot();

  async function create(field: FieldReader): Promise<void> {
    const details: CreateInvitation = { role: readRole(field), expires_in_days: Number(field('days')) };
    const { url, expires_at } = await change('POST /invitations', { body: details });
    dialog.open(
      <SecretDialog title="Copy the invitation link" secret={url} onClose={dialog.close}>
        Send it privately: whoever uses it first, before {formatMoment(expires_at)}, gets the account.
      </SecretDialog>,
    );
  }

  function askToWithdraw(id: string): void {
    dialog.open(
      <ConfirmDialog
        title="Withdraw this invitation?"
        confirmLabel="Withdraw"
        action={() => change('DELETE /invitations/{id}', { params: { id } })}
        onClose={dialog.close}
      >
        Its link will stop working at once.
      </ConfirmDialog>,
    );
  }

  function row({ id, role, invited_by, expires_at }: Invitation): ReactElement {
    return (
      <Setting
        key={id}
        name={ROLE_NAMES[role]}
        description={
          <>
            Invited by <bdi>{invited_by}</bdi> · Expires {formatMoment(expires_at)}
          </>
        }
      >
        {mayManageRole(actor, role) && <Button onClick={() => askToWithdraw(id)}>Withdraw</Button>}
      </Setting>
    );
  }

  const form = (
    <FormDialog
      title="Invite someone"
      description="They choose their own username and password."
      submitLabel="Create link"
      action={create}
      onClose={dialog.close}
    >
      <RoleField actor={actor} />
      <ExpiryField days={[1, 7, MAX_INVITATION_DAYS]} usual={7} />
    </FormDialog>
  );
  return (
    <Section
      title="Invitations"
      description="Each link makes one account."
      actions={
        <Button icon={Link2} onClick={() => dialog.open(form)}>
          Invite someone
        </Button>
      }
    >
      <Loaded query={invitations} subject="the invitations">
        {({ items }) => (items.length > 0 ? items.map(row) : <NoRows>No invitation is waiting.</NoRows>)}
      </Loaded>
      {dialog.element}
    </Section>
  );
}
