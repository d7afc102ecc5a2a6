import type { ReactElement } from 'react';
import type { Pairing } from '../../../protocol/companion.ts';
import { UNCONFIRMED_PAIRING_MINUTES } from '../../../protocol/limits.ts';
import { connection } from '../../companion-client/connection.ts';
import { revokePairing } from '../../companion-client/pairings.ts';
import { STATE_ADVICE, STATE_NAMES, stateOf } from '../../companion-client/state.ts';
import { useStore } from '../../lib/store.ts';
import { Button } from '../../ui/Button.tsx';
import { ConfirmDialog } from '../../ui/ConfirmDialog.tsx';
import { useDialogSlot } from '../../ui/Dialog.tsx';
import { formatDate, formatMoment, joinFacts } from '../../ui/format.ts';
import { Setting } from '../../ui/Section.tsx';
import styles from './Pairing.module.css';

const UNCONFIRMED_ADVICE = `It ends after ${UNCONFIRMED_PAIRING_MINUTES} minutes unless its Companion confirms it. If you did not begin it, revoke it and change your password.`;

export function PairingRow({ pairing }: { pairing: Pairing }): ReactElement {
  const { id, name, is_confirmed, created_at, last_seen_at } = pairing;
  const dialog = useDialogSlot();
  const local = useStore(connection);
  const state = stateOf(pairing, local);
  const advice = is_confirmed ? STATE_ADVICE[state] : UNCONFIRMED_ADVICE;
  const description = (
    <>
      {joinFacts(
        local?.pairing.id === id && 'This computer',
        is_confirmed ? `Paired ${formatDate(created_at)}` : `Begun ${formatMoment(created_at)}`,
        is_confirmed && state === 'offline' && `Last seen ${formatMoment(last_seen_at)}`,
      )}
      {advice && <span className={styles.advice}>{advice}</span>}
    </>
  );
  const question = (
    <ConfirmDialog
      title={`Revoke “${name}”?`}
      confirmLabel="Revoke"
      action={() => revokePairing(id)}
      onClose={dialog.close}
    >
      Its Companion can send no more audio until it is paired again. A recording that is on has to be stopped from the
      Companion’s own menu.
    </ConfirmDialog>
  );
  return (
    <>
      <Setting name={name} badge={is_confirmed ? STATE_NAMES[state] : 'Not confirmed'} description={description}>
        <Button aria-label={`Revoke ${name}`} onClick={() => dialog.open(question)}>
          Revoke
        </Button>
      </Setting>
      {dialog.element}
    </>
  );
}
