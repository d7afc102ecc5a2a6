import { Pencil, Plus, Trash2 } from 'lucide-react';
import type { ReactElement } from 'react';
import type { Term } from '../../protocol/corrections.ts';
import { MAX_TERM_LENGTH } from '../../protocol/limits.ts';
import { saveTerm } from '../api/corrections.ts';
import { change, useResource } from '../api/resources.ts';
import type { FieldReader } from '../forms/Form.tsx';
import { FormDialog } from '../forms/FormDialog.tsx';
import { Button } from '../ui/Button.tsx';
import { ConfirmDialog } from '../ui/ConfirmDialog.tsx';
import { useDialogSlot } from '../ui/Dialog.tsx';
import { Field } from '../ui/Field.tsx';
import { Loaded, NoRows, Section, Setting } from '../ui/Section.tsx';

function TermDialog({ term, onClose }: { term?: Term; onClose(): void }): ReactElement {
  async function save(field: FieldReader): Promise<void> {
    const ways = field('misheard').split(/[;；]/);
    await saveTerm({ term: field('term'), misheard: ways.filter((way) => way.trim()) }, term?.id);
    onClose();
  }

  return (
    <FormDialog
      title={term ? 'Change term' : 'New term'}
      description="Whole words are mended, in any letter case."
      submitLabel="Save"
      action={save}
      onClose={onClose}
    >
      <Field label="Term" name="term" autoComplete="off" maxLength={MAX_TERM_LENGTH} defaultValue={term?.term} />
      <Field
        label="Misheard as"
        name="misheard"
        autoComplete="off"
        required={false}
        defaultValue={term?.misheard.join('; ')}
        hint="Put semicolons between them: cooper netties; cube or net ease"
      />
    </FormDialog>
  );
}

function describe({ misheard }: Term): string {
  return misheard.length > 0
    ? `Instead of ${misheard.map((way) => `“${way}”`).join(', ')}`
    : 'Always in this letter case';
}

export function GlossarySettings(): ReactElement {
  const glossary = useResource('GET /glossary');
  const dialog = useDialogSlot();
  const edit = (term?: Term): void => dialog.open(<TermDialog term={term} onClose={dialog.close} />);

  function remove({ id, term }: Term): void {
    dialog.open(
      <ConfirmDialog
        title={`Remove “${term}”?`}
        confirmLabel="Remove"
        action={() => change('DELETE /glossary/{id}', { params: { id } })}
        onClose={dialog.close}
      >
        Transcripts that it has mended stay as they are.
      </ConfirmDialog>,
    );
  }

  return (
    <Section
      title="Glossary"
      description="Names and jargon, written your way in every new transcript. Only you see this list."
      actions={
        <Button icon={Plus} onClick={() => edit()}>
          New term
        </Button>
      }
    >
      <Loaded query={glossary} subject="your glossary">
        {({ items }) =>
          items.length === 0 ? (
            <NoRows>No terms yet. Add one here, or from find and replace in a meeting.</NoRows>
          ) : (
            items.map((term) => (
              <Setting key={term.id} name={term.term} description={describe(term)}>
                <Button variant="quiet" icon={Pencil} aria-label={`Change ${term.term}`} onClick={() => edit(term)} />
                <Button variant="quiet" icon={Trash2} aria-label={`Remove ${term.term}`} onClick={() => remove(term)} />
              </Setting>
            ))
          )
        }
      </Loaded>
      {dialog.element}
    </Section>
  );
}
