import type { ReactElement } from 'react';
import { MAX_NAME_LENGTH } from '../../protocol/limits.ts';
import { call } from '../api/http.ts';
import { signIn } from '../api/session.ts';
import { type FieldReader, Form } from '../forms/Form.tsx';
import { NewPasswordFields, readNewPassword } from '../forms/NewPassword.tsx';
import { Field } from '../ui/Field.tsx';
import { AccessCard } from './AccessCard.tsx';

/** A header may hold only Latin-1, so each byte of the UTF-8 goes as one such character. */
function toHeaderBytes(text: string): string {
  return String.fromCharCode(...new TextEncoder().encode(text));
}

export function SetupScreen({ refreshStatus }: { refreshStatus(): Promise<unknown> }): ReactElement {
  async function createOwner(field: FieldReader): Promise<void> {
    const credentials = { username: field('username'), password: readNewPassword(field) };
    const headers = { Authorization: `Bootstrap ${toHeaderBytes(field('secret'))}` };
    try {
      await call('POST /system/setup', { body: credentials, headers });
      await signIn(credentials);
    } catch (error) {
      // The owner may exist by now, and then signing in is the way on.
      void refreshStatus();
      throw error;
    }
  }

  return (
    <AccessCard title="Set up Subrosa" lead="Create the account that owns this server.">
      <Form submitLabel="Create account" action={createOwner}>
        <Field
          label="First-run password"
          name="secret"
          type="password"
          autoComplete="one-time-code"
          autoFocus
          hint={
            <>
              The <code>FIRST_RUN_PASSWORD</code> you gave the server.
            </>
          }
        />
        <Field label="Username" name="username" autoComplete="username" maxLength={MAX_NAME_LENGTH} />
        <NewPasswordFields label="Password" />
      </Form>
    </AccessCard>
  );
}
