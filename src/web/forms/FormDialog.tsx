import type { ReactElement, ReactNode } from 'react';
import { Dialog } from '../ui/Dialog.tsx';
import { Field, SelectField } from '../ui/Field.tsx';
import { formatCount } from '../ui/format.ts';
import { type FieldReader, Form } from './Form.tsx';

interface FormDialogProps {
  title: string;
  description: ReactNode;
  submitLabel: string;
  /** Closes the dialog, or opens the next one, when it succeeds. */
  action(field: FieldReader): Promise<void>;
  onClose(): void;
  children: ReactNode;
}

export function FormDialog({ title, description, onClose, ...form }: FormDialogProps): ReactElement {
  return (
    <Dialog title={title} description={description} onDismiss={onClose}>
      <Form onCancel={onClose} {...form} />
    </Dialog>
  );
}

export function PasswordAgainField(): ReactElement {
  return <Field label="Your password" name="password" type="password" autoComplete="current-password" />;
}

export function ExpiryField({ days, usual }: { days: number[]; usual: number }): ReactElement {
  return (
    <SelectField
      label="Expires after"
      name="days"
      defaultValue={usual}
      choices={days.map((count) => [count, formatCount(count, 'day')])}
    />
  );
}
