import { useMutation } from '@tanstack/react-query';
import { Pencil, Plus, Trash2 } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { MAX_GUIDANCE_LENGTH, MAX_NAME_LENGTH } from '../../protocol/limits.ts';
import type { NoteStyle, Template } from '../../protocol/notes.ts';
import { useChatStatus } from '../api/notes.ts';
import { change, useResource } from '../api/resources.ts';
import type { FieldReader } from '../forms/Form.tsx';
import { FormDialog } from '../forms/FormDialog.tsx';
import { StyleFields } from '../notes/StyleFields.tsx';
import { Button } from '../ui/Button.tsx';
import { ConfirmDialog } from '../ui/ConfirmDialog.tsx';
import { useDialogSlot } from '../ui/Dialog.tsx';
import { Field, TextAreaField } from '../ui/Field.tsx';
import { Loaded, Section, Setting } from '../ui/Section.tsx';
import { toastError } from '../ui/Toast.tsx';
import styles from './NotesSettings.module.css';

function TemplateDialog({ template, onClose }: { template?: Template; onClose(): void }): ReactElement {
  async function save(field: FieldReader): Promise<void> {
    const body = { name: field('name'), guidance: field('guidance') };
    if (template) await change('PUT /note-templates/{id}', { params: { id: template.id }, body });
    else await change('POST /note-templates', { body });
    onClose();
  }

  return (
    <FormDialog
      title={template ? 'Change template' : 'New template'}
      description="It is sent to the language model with the transcript, and others read the notes that come of it."
      submitLabel="Save"
      action={save}
      onClose={onClose}
    >
      <Field label="Name" name="name" autoComplete="off" maxLength={MAX_NAME_LENGTH} defaultValue={template?.name} />
      <TextAreaField
        label="What the notes should cover"
        name="guidance"
        rows={6}
        maxLength={MAX_GUIDANCE_LENGTH}
        defaultValue={template?.guidance}
        hint="For example: This is a weekly support review. Cover each customer’s problem, and who is on it."
      />
    </FormDialog>
  );
}

function Defaults({ templates, saved }: { templates: Template[]; saved: NoteStyle }): ReactElement {
  const [chosen, setChosen] = useState<Partial<NoteStyle>>({});
  const save = useMutation({
    mutationFn: (body: Partial<NoteStyle>) => change('PATCH /users/me/note-style', { body }),
    onError(error) {
      setChosen({});
      toastError(error);
    },
    // Arrow keys change it many times in a row, and the last change must arrive last.
    scope: { id: 'note-style' },
  });

  function choose(changes: Partial<NoteStyle>): void {
    setChosen({ ...chosen, ...changes });
    save.mutate(changes);
  }

  return (
    <div className={styles.defaults}>
      <StyleFields templates={templates} style={{ ...saved, ...chosen }} onChange={choose} />
    </div>
  );
}

export function NotesSettings(): ReactElement {
  const [templates, style] = [useResource('GET /note-templates'), useResource('GET /users/me/note-style')];
  const hasNoModel = useChatStatus()?.model === null;
  const dialog = useDialogSlot();
  const edit = (template?: Template): void =>
    dialog.open(<TemplateDialog template={template} onClose={dialog.close} />);

  function remove({ id, name }: Template): void {
    dialog.open(
      <ConfirmDialog
        title={`Remove “${name}”?`}
        confirmLabel="Remove"
        action={() => change('DELETE /note-templates/{id}', { params: { id } })}
        onClose={dialog.close}
      >
        Notes that were written with it stay as they are.
      </ConfirmDialog>,
    );
  }

  return (
    <>
      <Section
        title="Defaults"
        description={
          hasNoModel
            ? 'These take effect once an admin has connected a language model.'
            : 'How the language model writes the notes of your new meetings. A single meeting can have others.'
        }
      >
        <Loaded query={style} subject="your defaults">
          {(saved) =>
            templates.data && (
              <Defaults key={templates.data.items.length} templates={templates.data.items} saved={saved} />
            )
          }
        </Loaded>
      </Section>
      <Section
        title="Templates"
        description="A template tells the model what to look for. Only you can read and use your own."
        actions={
          <Button icon={Plus} onClick={() => edit()}>
            New template
          </Button>
        }
      >
        <Loaded query={templates} subject="your templates">
          {({ items }) =>
            items.map((template) => (
              <Setting
                key={template.id}
                name={template.name}
                badge={!template.is_built_in && 'Yours'}
                description={template.guidance}
              >
                {!template.is_built_in && (
                  <>
                    <Button
                      variant="quiet"
                      icon={Pencil}
                      aria-label={`Change ${template.name}`}
                      onClick={() => edit(template)}
                    />
                    <Button
                      variant="quiet"
                      icon={Trash2}
                      aria-label={`Remove ${template.name}`}
                      onClick={() => remove(template)}
                    />
                  </>
                )}
              </Setting>
            ))
          }
        </Loaded>
        {dialog.element}
      </Section>
    </>
  );
}
