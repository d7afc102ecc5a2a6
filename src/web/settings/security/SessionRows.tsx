import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactElement } from 'react';
import type { Session, SessionList } from '../../../protocol/security.ts';
import { change } from '../../api/resources.ts';
import { showWhatRemains } from '../../creations/review.ts';
import { Button } from '../../ui/Button.tsx';
import { ConfirmDialog } from '../../ui/ConfirmDialog.tsx';
import { useDialogSlot } from '../../ui/Dialog.tsx';
import { formatDate, formatMoment, joinFacts } from '../../ui/format.ts';
import { Loaded, NoRows, Setting } from '../../ui/Section.tsx';
import { deviceName } from './device-name.ts';

export interface SessionsProps {
  sessions: UseQueryResult<SessionList>;
}

const WORDING = {
  session: {
    subject: 'your devices',
    none: 'No device is signed in.',
    end: 'Sign out',
    outcome: 'That device will have to sign in again.',
  },
  api: {
    subject: 'your API tokens',
    none: 'You have no API tokens.',
    end: 'Revoke',
    outcome: 'Anything that uses this token will stop working at once. This cannot be undone.',
  },
};

function factsOf({ type, created_at, last_used_at, expires_at, address }: Session): string {
  const isToken = type === 'api';
  return joinFacts(
    last_used_at ? `Last used ${formatMoment(last_used_at)}` : isToken && 'Never used',
    address,
    isToken ? `Expires ${formatDate(expires_at)}` : `Signed in ${formatMoment(created_at)}`,
  );
}

async function revoke({ jti }: Session): Promise<void> {
  showWhatRemains(await change('DELETE /users/me/sessions/{jti}', { params: { jti } }), 'me', jti);
}

function SessionRow({ session }: { session: Session }): ReactElement {
  const dialog = useDialogSlot();
  const { end, outcome } = WORDING[session.type];
  const device = deviceName(session.user_agent);
  const name = session.type === 'api' ? (session.name ?? `Script sign-in (${device})`) : device;
  const question = (
    <ConfirmDialog title={`${end} “${name}”?`} confirmLabel={end} action={() => revoke(session)} onClose={dialog.close}>
      {outcome}
    </ConfirmDialog>
  );
  return (
    <>
      <Setting name={name} badge={session.is_current && 'This browser'} description={factsOf(session)}>
        {!session.is_current && (
          <Button aria-label={`${end} ${name}`} onClick={() => dialog.open(question)}>
            {end}
          </Button>
        )}
      </Setting>
      {dialog.element}
    </>
  );
}

export function SessionRows({ sessions, type }: SessionsProps & Pick<Session, 'type'>): ReactElement {
  return (
    <Loaded query={sessions} subject={WORDING[type].subject}>
      {({ items }) => {
        const rows = items
          .filter((item) => item.type === type)
          .sort((a, b) => Number(b.is_current) - Number(a.is_current));
        if (rows.length === 0) return <NoRows>{WORDING[type].none}</NoRows>;
        return rows.map((session) => <SessionRow key={session.jti} session={session} />);
      }}
    </Loaded>
  );
}
