import type { ReactElement, SyntheticEvent } from 'react';
import type { AuditAction } from '../../../protocol/audit.ts';
import { useResource } from '../../api/resources.ts';
import type { QueryOf } from '../../api/routes.ts';
import { type Choice, Field, SelectField } from '../../ui/Field.tsx';
import styles from './AuditSettings.module.css';
import { ACTION_NAMES } from './action-names.ts';

const LAST_DAY = '9999-12-30';

export type AuditQuery = QueryOf<'GET /audit'>;

function isAction(text: string | undefined): text is AuditAction {
  return text !== undefined && text in ACTION_NAMES;
}

function toQuery(form: HTMLFormElement): AuditQuery {
  const entries = new FormData(form);
  const read = (name: string): string | undefined => String(entries.get(name) ?? '').trim() || undefined;
  const [action, since, until] = [read('action'), read('since'), read('until')];
  return {
    action: isAction(action) ? action : undefined,
    user_id: read('user_id'),
    // The chosen days count whole, in the reader's time zone.
    since: since && new Date(`${since}T00:00:00`).toISOString(),
    until: until && new Date(`${until}T23:59:59.999`).toISOString(),
    address: read('address'),
  };
}

export function AuditFilters({ onChange }: { onChange(query: AuditQuery): void }): ReactElement {
  const users = useResource('GET /users').data?.items ?? [];

  function report({ currentTarget }: SyntheticEvent<HTMLFormElement>): void {
    if (currentTarget.checkValidity()) onChange(toQuery(currentTarget));
  }

  return (
    <form className={styles.filters} aria-label="Filters" onChange={report}>
      <SelectField label="Action" name="action" choices={[['', 'Any action'], ...Object.entries(ACTION_NAMES)]} />
      <SelectField
        label="User"
        name="user_id"
        choices={[['', 'Anyone'], ...users.map(({ id, username }): Choice => [id, username])]}
      />
      <Field label="From" name="since" type="date" max={LAST_DAY} required={false} />
      <Field label="To" name="until" type="date" max={LAST_DAY} required={false} />
      <Field
        label="Address"
        name="address"
        placeholder="Any address"
        autoComplete="off"
        maxLength={100}
        required={false}
      />
    </form>
  );
}
