import type { ReactElement } from 'react';
import type { User } from '../../protocol/accounts.ts';
import type { Creation, CreationKind } from '../../protocol/creations.ts';
import { change, refreshResources } from '../api/resources.ts';
import { ResetPasswordDialog } from '../forms/ResetPasswordDialog.tsx';
import { Button } from '../ui/Button.tsx';
import { ConfirmDialog } from '../ui/ConfirmDialog.tsx';
import type { DialogSlot } from '../ui/Dialog.tsx';
import { formatMoment, joinFacts } from '../ui/format.ts';
import { Setting } from '../ui/Section.tsx';
import { ROLE_NAMES } from '../wording/role-names.ts';
import { type Removal, removalOf } from './removals.ts';

const KIND_NAMES: Record<CreationKind, string> = {
  account: 'Account',
  invitation: 'Invitation',
  token: 'API token',
  pairing: 'Paired computer',
  password_reset: 'Password reset',
  promotion: 'Promotion',
  reactivation: 'Reactivation',
};

interface CreationRowProps {
  creation: Creation;
  viewer: User;
  dialog: DialogSlot;
}

export function CreationRow({ creation, viewer, dialog }: CreationRowProps): ReactElement {
  const { kind, id, role, made_at, made_by } = creation;
  const name = creation.name ?? `New ${ROLE_NAMES[role].toLowerCase()}`;
  const removal = removalOf(creation, viewer);
  const facts = joinFacts(
    !['token', 'pairing', 'invitation'].includes(kind) && ROLE_NAMES[role],
    `By \u2068${made_by.username}\u2069`,
    formatMoment(made_at),
    made_by.address,
    !removal && id !== viewer.id && `Ask an ${role === 'owner' ? 'owner' : 'admin'} to remove it`,
  );

  function ask({ label, outcome, run }: Removal): void {
    dialog.open(
      <ConfirmDialog
        title={`${label} “${name}”?`}
        confirmLabel={label}
        action={() => run().then(refreshResources)}
        onClose={dialog.close}
      >
        {outcome}
      </ConfirmDialog>,
    );
  }

  async function resetAgain(password: string): Promise<void> {
    await change('PATCH /users/{id}', { params: { id }, body: { password } });
    dialog.close();
  }

  return (
    <Setting name={name} badge={KIND_NAMES[kind]} description={facts}>
      {removal && (
        <>
          {kind === 'password_reset' && (
            <Button
              aria-label={`Reset again ${name}`}
              onClick={() =>
                dialog.open(<ResetPasswordDialog username={name} action={resetAgain} onClose={dialog.close} />)
              }
            >
              Reset again
            </Button>
          )}
          <Button aria-label={`${removal.label} ${name}`} onClick={() => ask(removal)}>
            {removal.label}
          </Button>
        </>
      )}
    </Setting>
  );
}
