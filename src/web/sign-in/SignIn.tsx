import { type ReactElement, useState } from 'react';
import type { User } from '../../protocol/accounts.ts';
import { hasCode } from '../api/errors.ts';
import { signIn } from '../api/session.ts';
import { type FieldReader, Form } from '../forms/Form.tsx';
import { LockedRecorder } from '../live/LockedRecorder.tsx';
import { Dialog } from '../ui/Dialog.tsx';
import { Field } from '../ui/Field.tsx';
import { AccessCard } from './AccessCard.tsx';

function SignInForm({ username }: { username?: string }): ReactElement {
  const [needsCode, setNeedsCode] = useState(false);

  async function submit(field: FieldReader): Promise<void> {
    const totp = needsCode ? field('totp') : undefined;
    try {
      await signIn({ username: field('username'), password: field('password'), totp });
    } catch (error) {
      if (needsCode || !hasCode(error, 'totp_required')) throw error;
      setNeedsCode(true);
    }
  }

  return (
    <Form submitLabel="Sign in" action={submit}>
      <Field
        label="Username"
        name="username"
        autoComplete="username"
        defaultValue={username}
        autoFocus={!username}
        onChange={() => setNeedsCode(false)}
      />
      <Field label="Password" name="password" type="password" autoComplete="current-password" />
      {needsCode && (
        <Field
          label="Code"
          name="totp"
          autoComplete="one-time-code"
          autoFocus
          hint="The six digits in your authenticator app, or one of your recovery codes."
        />
      )}
    </Form>
  );
}

/** Shown in place of any screen, so the address that was asked for is kept. */
export function SignInScreen(): ReactElement {
  return (
    <AccessCard title="Sign in" lead="Your meetings stay on this server.">
      <SignInForm />
    </AccessCard>
  );
}

export function SignInDialog({ user }: { user: User }): ReactElement {
  return (
    <Dialog title="Sign in again" description="Your session has ended. Sign in, and you will carry on where you were.">
      <SignInForm username={user.username} />
      <LockedRecorder userId={user.id} />
    </Dialog>
  );
}
