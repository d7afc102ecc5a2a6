import { useMutation } from '@tanstack/react-query';
import { X } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { Recording } from '../../protocol/recordings.ts';
import type { Share, ShareRole } from '../../protocol/sharing.ts';
import { change, useResource } from '../api/resources.ts';
import { type FieldReader, Form } from '../forms/Form.tsx';
import { Button } from '../ui/Button.tsx';
import { Dialog } from '../ui/Dialog.tsx';
import { type Choice, Field, SelectField } from '../ui/Field.tsx';
import { ErrorNotice } from '../ui/Notice.tsx';
import { Loaded } from '../ui/Section.tsx';
import styles from './ShareDialog.module.css';

const ROLES: Choice[] = [
  ['viewer', 'Can view'],
  ['editor', 'Can edit'],
];

function toRole(value: string): ShareRole {
  return value === 'editor' ? 'editor' : 'viewer';
}

function ShareRow({ id, share }: { id: string; share: Share }): ReactElement {
  const { user_id, username, role } = share;
  const changing = useMutation({
    mutationFn: (to: ShareRole | null) =>
      to
        ? change('POST /recordings/{id}/shares', { params: { id }, body: { username, role: to } })
        : change('DELETE /recordings/{id}/shares/{user_id}', { params: { id, user_id } }),
  });
  return (
    <li className={styles.share}>
      <bdi className="one-line">{username}</bdi>
      <select
        aria-label={`What ${username} can do`}
        value={role}
        onChange={(event) => changing.mutate(toRole(event.target.value))}
      >
        {ROLES.map(([value, text]) => (
          <option key={value} value={value}>
            {text}
          </option>
        ))}
      </select>
      <Button
        variant="quiet"
        icon={X}
        aria-label={`Stop sharing with ${username}`}
        onClick={() => changing.mutate(null)}
      />
      <ErrorNotice error={changing.error} />
    </li>
  );
}

export function ShareDialog({ recording, onClose }: { recording: Recording; onClose(): void }): ReactElement {
  const { id } = recording;
  const shares = useResource('GET /recordings/{id}/shares', { params: { id } });
  const [timesShared, setTimesShared] = useState(0);

  async function share(field: FieldReader): Promise<void> {
    const body = { username: field('username'), role: toRole(field('role')) };
    await change('POST /recordings/{id}/shares', { params: { id }, body });
    setTimesShared(timesShared + 1);
  }

  return (
    <Dialog
      title="Share this meeting"
      description="They get its audio, transcript and notes, and editors can correct them. What you typed during it stays yours, though notes that a language model wrote may draw on it."
      onDismiss={onClose}
    >
      {/* A new key empties the form. */}
      <Form key={timesShared} submitLabel="Share" action={share}>
        <div className={styles.fields}>
          <Field label="Username" name="username" autoComplete="off" autoFocus />
          <SelectField label="Access" name="role" choices={ROLES} />
        </div>
      </Form>
      <section className={styles.shares} aria-label="Shared with">
        <Loaded query={shares} subject="who it is shared with">
          {({ items }) =>
            items.length === 0 ? (
              <p>Only you can open this meeting.</p>
            ) : (
              <ul>
                {items.map((one) => (
                  <ShareRow key={one.user_id} id={id} share={one} />
                ))}
              </ul>
            )
          }
        </Loaded>
        <Button onClick={onClose}>Done</Button>
      </section>
    </Dialog>
  );
}
