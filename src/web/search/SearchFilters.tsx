import { type ChangeEvent, type ReactElement, useId } from 'react';
import { MAX_NAME_LENGTH } from '../../protocol/limits.ts';
import { useResource } from '../api/resources.ts';
import { type Choice, Field, SelectField } from '../ui/Field.tsx';
import type { Fields } from './fields.ts';
import styles from './SearchScreen.module.css';

interface SearchFiltersProps {
  fields: Fields;
  onChange(fields: Fields): void;
}

interface Binding {
  value: string;
  required: false;
  onChange(event: ChangeEvent<HTMLInputElement | HTMLSelectElement>): void;
}

export function SearchFilters({ fields, onChange }: SearchFiltersProps): ReactElement {
  const peopleId = useId();
  const people = useResource('GET /people').data?.items ?? [];
  const known = useResource('GET /tags').data?.items.map(({ tag }) => tag) ?? [];
  const tags = [...new Set(['', ...known, fields.tag])].map((tag): Choice => [tag, tag || 'Any tag']);
  const bind = (name: keyof Fields): Binding => ({
    value: fields[name],
    required: false,
    onChange: (event) => onChange({ ...fields, [name]: event.target.value }),
  });
  return (
    <div className={styles.filters}>
      <Field
        label="Said by"
        placeholder="Anyone"
        autoComplete="off"
        list={peopleId}
        maxLength={MAX_NAME_LENGTH}
        {...bind('person')}
      />
      <datalist id={peopleId}>
        {people.map(({ id, name }) => (
          <option key={id} value={name} />
        ))}
      </datalist>
      <SelectField label="Tag" choices={tags} {...bind('tag')} />
      <Field label="From" type="date" max={fields.to} {...bind('from')} />
      <Field label="To" type="date" min={fields.from} {...bind('to')} />
    </div>
  );
}
