import { EarOff, Merge, Pencil } from 'lucide-react';
import type { ReactElement } from 'react';
import { useNavigate } from 'react-router';
import { MAX_NAME_LENGTH } from '../../protocol/limits.ts';
import type { Person } from '../../protocol/people.ts';
import { change, useResource } from '../api/resources.ts';
import { FormDialog } from '../forms/FormDialog.tsx';
import { Button } from '../ui/Button.tsx';
import { ConfirmDialog } from '../ui/ConfirmDialog.tsx';
import { useDialogSlot } from '../ui/Dialog.tsx';
import { Field, SelectField } from '../ui/Field.tsx';

export function PersonActions({ person }: { person: Person }): ReactElement {
  const dialog = useDialogSlot();
  const navigate = useNavigate();
  const others = useResource('GET /people').data?.items.filter(({ id }) => id !== person.id) ?? [];
  const params = { id: person.id };
  const name = <bdi>{person.name}</bdi>;

  async function mergeInto(into: string): Promise<void> {
    await change('POST /people/{id}/merge', { params, body: { into } });
    await navigate(`/people/${into}`, { replace: true });
  }

  const renaming = (
    <FormDialog
      title="Rename this person"
      description="The name changes in all their meetings."
      submitLabel="Rename"
      action={(field) => change('PATCH /people/{id}', { params, body: { name: field('name') } }).then(dialog.close)}
      onClose={dialog.close}
    >
      <Field label="Name" name="name" defaultValue={person.name} maxLength={MAX_NAME_LENGTH} />
    </FormDialog>
  );
  const merging = (
    <FormDialog
      title="Merge two people"
      description={
        <>The meetings and voice of {name} go to the person you choose, under their name. This cannot be undone.</>
      }
      submitLabel="Merge"
      action={(field) => mergeInto(field('into'))}
      onClose={dialog.close}
    >
      <SelectField label="Merge into" name="into" choices={others.map((other) => [other.id, other.name])} />
    </FormDialog>
  );
  const forgetting = (
    <ConfirmDialog
      title="Forget this voice?"
      confirmLabel="Forget the voice"
      action={() => change('DELETE /people/{id}/voice', { params })}
      onClose={dialog.close}
    >
      All measurements of the voice of {name} are erased, and later meetings no longer suggest the name. Transcripts and
      audio stay.
    </ConfirmDialog>
  );

  return (
    <div>
      <Button icon={Pencil} onClick={() => dialog.open(renaming)}>
        Rename
      </Button>
      {others.length > 0 && (
        <Button icon={Merge} onClick={() => dialog.open(merging)}>
          Merge
        </Button>
      )}
      {person.voice !== 'none' && (
        <Button icon={EarOff} onClick={() => dialog.open(forgetting)}>
          Forget this voice
        </Button>
      )}
      {dialog.element}
    </div>
  );
}
