import { Plus } from 'lucide-react';
import type { ReactElement } from 'react';
import { MAX_NAME_LENGTH, MAX_TOKEN_DAYS } from '../../../protocol/limits.ts';
import type { CreateToken } from '../../../protocol/security.ts';
import { change } from '../../api/resources.ts';
import type { FieldReader } from '../../forms/Form.tsx';
import { ExpiryField, FormDialog, PasswordAgainField } from '../../forms/FormDialog.tsx';
import { Button } from '../../ui/Button.tsx';
import { useDialogSlot } from '../../ui/Dialog.tsx';
import { Field } from '../../ui/Field.tsx';
import { formatDate } from '../../ui/format.ts';
import { Section } from '../../ui/Section.tsx';
import { SecretDialog } from '../SecretDialog.tsx';
import { SessionRows, type SessionsProps } from './SessionRows.tsx';

export function ApiTokens({ sessions }: SessionsProps): ReactElement {
  const dialog = useDialogSlot();

  async function create(field: FieldReader): Promise<void> {
    const details: CreateToken = {
      name: field('name'),
      expires_in_days: Number(field('days')),
      password: field('password'),
    };
    const token = await change('POST /users/me/tokens', { body: details });
    dialog.open(
      <SecretDialog title="Copy your token" secret={token.access_token} onClose={dialog.close}>
        Send it in the header <code>Authorization: Bearer</code>. It works until {formatDate(token.expires_at)}.
      </SecretDialog>,
    );
  }

  const form = (
    <FormDialog
      title="New API token"
      description="Whoever holds it can act as you, and read all your meetings."
      submitLabel="Create token"
      action={create}
      onClose={dialog.close}
    >
      <Field label="Name" name="name" autoComplete="off" maxLength={MAX_NAME_LENGTH} hint="What will use it." />
      <ExpiryField days={[1, 7, 30, 90, MAX_TOKEN_DAYS]} usual={30} />
      <PasswordAgainField />
    </FormDialog>
  );
  return (
    <Section
      title="API tokens"
      description="For scripts that act as you."
      actions={
        <Button icon={Plus} onClick={() => dialog.open(form)}>
          New token
        </Button>
      }
    >
      <SessionRows sessions={sessions} type="api" />
      {dialog.element}
    </Section>
  );
}
