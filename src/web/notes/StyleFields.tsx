import type { ReactElement } from 'react';
import type { NoteStyle, Template } from '../../protocol/notes.ts';
import { SelectField } from '../ui/Field.tsx';
import { LANGUAGE_CHOICES } from '../wording/languages.ts';

interface StyleFieldsProps {
  templates: Template[];
  style: NoteStyle;
  onChange(changes: Partial<NoteStyle>): void;
}

export function StyleFields({ templates, style, onChange }: StyleFieldsProps): ReactElement {
  return (
    <>
      <SelectField
        label="Template"
        choices={templates.map(({ id, name }) => [id, name])}
        value={style.template_id}
        onChange={({ target }) => onChange({ template_id: target.value })}
      />
      <SelectField
        label="Language of the notes"
        choices={[['', 'As spoken'], ...LANGUAGE_CHOICES]}
        value={style.language ?? ''}
        onChange={({ target }) => onChange({ language: target.value || null })}
      />
    </>
  );
}
