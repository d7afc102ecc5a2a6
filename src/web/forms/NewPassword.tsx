import type { ReactElement } from 'react';
import { MIN_PASSWORD_LENGTH } from '../../protocol/limits.ts';
import { Field } from '../ui/Field.tsx';
import type { FieldReader } from './Form.tsx';

export function NewPasswordField({ label }: { label: string }): ReactElement {
  return (
    <Field
      label={label}
      name="password"
      type="password"
      autoComplete="new-password"
      minLength={MIN_PASSWORD_LENGTH}
      hint={`At least ${MIN_PASSWORD_LENGTH} characters. A few unrelated words work well.`}
    />
  );
}

export function NewPasswordFields({ label }: { label: string }): ReactElement {
  return (
    <>
      <NewPasswordField label={label} />
      <Field label="Repeat password" name="repeat" type="password" autoComplete="new-password" />
    </>
  );
}

export function readNewPassword(field: FieldReader): string {
  if (field('password') !== field('repeat')) throw new Error('The two passwords are not the same.');
  return field('password');
}

export function ChangePasswordFields({
  username,
  currentLabel,
}: {
  username: string;
  currentLabel: string;
}): ReactElement {
  return (
    <>
      {/* Tells a password manager which entry to update. */}
      <input hidden readOnly autoComplete="username" value={username} />
      <Field label={currentLabel} name="current" type="password" autoComplete="current-password" autoFocus />
      <NewPasswordFields label="New password" />
    </>
  );
}
