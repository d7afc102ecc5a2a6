import { useQuery } from '@tanstack/react-query';
import type { ReactElement } from 'react';
import { useLocation } from 'react-router';
import type { User } from '../../protocol/accounts.ts';
import { MAX_NAME_LENGTH } from '../../protocol/limits.ts';
import { hasCode } from '../api/errors.ts';
import { call } from '../api/http.ts';
import { endSession } from '../api/session.ts';
import { type FieldReader, Form } from '../forms/Form.tsx';
import { NewPasswordFields, readNewPassword } from '../forms/NewPassword.tsx';
import { Button } from '../ui/Button.tsx';
import { Field } from '../ui/Field.tsx';
import { Skeleton } from '../ui/Skeleton.tsx';
import { ROLE_NAMES } from '../wording/role-names.ts';
import { AccessCard } from './AccessCard.tsx';

const TITLE = 'Join Subrosa';

/** Also takes the token out of the address bar and this tab's history. */
function goHome(): void {
  location.replace('/');
}

async function accept(token: string, field: FieldReader): Promise<void> {
  const credentials = { username: field('username'), password: readNewPassword(field) };
  await call('POST /invitations/accept', { body: { ...credentials, token } });
  // The account exists now: should this fail, the sign-in screen is the way on.
  await call('POST /login/session', { body: credentials }).finally(goHome);
}

async function makeWay(): Promise<void> {
  await endSession();
  location.reload();
}

export function InviteScreen({ user }: { user: User | undefined }): ReactElement {
  const token = useLocation().hash.slice(1);
  const check = useQuery({
    queryKey: ['invitation', token],
    queryFn: () => call('POST /invitations/check', { body: { token } }),
    staleTime: 'static',
    gcTime: 0,
  });

  if (hasCode(check.error, 'invalid_invitation') || hasCode(check.error, 'invalid_request')) {
    return (
      <AccessCard
        title="This invitation does not work"
        lead="It has been used or withdrawn, has expired, or was not copied whole. Ask whoever sent it for a new link."
      >
        <Button onClick={goHome}>{user ? 'Back to meetings' : 'Go to sign-in'}</Button>
      </AccessCard>
    );
  }
  if (check.error) {
    return (
      <AccessCard title="The invitation could not be checked" lead={check.error.message}>
        <Button onClick={() => check.refetch()}>Try again</Button>
      </AccessCard>
    );
  }
  if (!check.data) {
    return (
      <AccessCard title={TITLE} lead="Checking your invitation…">
        <Skeleton label="Loading the invitation" />
      </AccessCard>
    );
  }
  const lead = (
    <>
      <bdi>{check.data.invited_by}</bdi> invited you to this server, with the role {ROLE_NAMES[check.data.role]}.
    </>
  );
  return (
    <AccessCard title={TITLE} lead={lead}>
      {user ? (
        <Form submitLabel="Sign out and join" action={makeWay} onCancel={goHome}>
          <p>
            You are signed in as <bdi>{user.username}</bdi>. An invitation makes a new account, so sign out first.
          </p>
        </Form>
      ) : (
        <Form submitLabel="Create account" action={(field) => accept(token, field)}>
          <Field label="Username" name="username" autoComplete="username" maxLength={MAX_NAME_LENGTH} autoFocus />
          <NewPasswordFields label="Password" />
        </Form>
      )}
    </AccessCard>
  );
}
