import type { ReactElement } from 'react';
import { type Choice, Field, SelectField } from '../../ui/Field.tsx';

interface ModelFieldProps {
  value: string;
  example: string;
  /** What the service has, once it has been asked. */
  listed: string[] | null;
  onChange(model: string): void;
}

const TYPE_ANOTHER: Choice = ['', 'Type another name…'];

export function ModelField({ value, example, listed, onChange }: ModelFieldProps): ReactElement {
  const field = { label: 'Model', name: 'model', value };
  if (listed?.length) {
    const choices = [...listed.map((name): Choice => [name, name]), TYPE_ANOTHER];
    return <SelectField {...field} choices={choices} onChange={({ target }) => onChange(target.value)} />;
  }
  const hint = listed && 'The service lists no chat model. Download one in it, or type a name.';
  return <Field {...field} placeholder={example} hint={hint} onChange={({ target }) => onChange(target.value)} />;
}
