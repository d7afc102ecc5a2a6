import type { ReactElement } from 'react';
import type { User } from '../../../protocol/accounts.ts';
import type { Pairing } from '../../../protocol/companion.ts';
import { change, useResource } from '../../api/resources.ts';
import { STATE_NAMES } from '../../companion-client/state.ts';
import { Button } from '../../ui/Button.tsx';
import { ConfirmDialog } from '../../ui/ConfirmDialog.tsx';
import { useDialogSlot } from '../../ui/Dialog.tsx';
import { formatDate, formatMoment, joinFacts } from '../../ui/format.ts';
import { ListDialog } from '../../ui/ListDialog.tsx';
import { Loaded, NoRows, Setting } from '../../ui/Section.tsx';

function factsOf({ is_confirmed, created_at, last_seen_at }: Pairing): string {
  if (!is_confirmed) return `Begun ${formatMoment(created_at)}`;
  return joinFacts(`Paired ${formatDate(created_at)}`, `Last seen ${formatMoment(last_seen_at)}`);
}

export function UserPairings({ user, onClose }: { user: User; onClose(): void }): ReactElement {
  const pairings = useResource('GET /users/{id}/pairings', { params: { id: user.id } });
  const dialog = useDialogSlot();

  function rowOf(pairing: Pairing): ReactElement {
    const { id, name, is_confirmed, state } = pairing;
    const question = (
      <ConfirmDialog
        title={`Revoke “${name}”?`}
        confirmLabel="Revoke"
        action={() => change('DELETE /users/{id}/pairings/{pairing_id}', { params: { id: user.id, pairing_id: id } })}
        onClose={dialog.close}
      >
        Its Companion can send no more audio until it is paired again.
      </ConfirmDialog>
    );
    return (
      <Setting
        key={id}
        name={name}
        badge={is_confirmed ? STATE_NAMES[state] : 'Not confirmed'}
        description={factsOf(pairing)}
      >
        <Button aria-label={`Revoke ${name}`} onClick={() => dialog.open(question)}>
          Revoke
        </Button>
      </Setting>
    );
  }

  const description = (
    <>
      Their Companions can upload recordings as <bdi>{user.username}</bdi>, also after a new password.
    </>
  );
  return (
    <>
      <ListDialog title="Paired computers" description={description} onClose={onClose}>
        <Loaded query={pairings} subject="the paired computers">
          {({ items }) => (items.length === 0 ? <NoRows>No computer is paired.</NoRows> : items.map(rowOf))}
        </Loaded>
      </ListDialog>
      {dialog.element}
    </>
  );
}
