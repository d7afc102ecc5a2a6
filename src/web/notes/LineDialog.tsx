import { type ReactElement, useState } from 'react';
import { formatClock } from '../../formats/clock.ts';
import { MAX_NAME_LENGTH, MAX_NOTE_LINE_LENGTH } from '../../protocol/limits.ts';
import type { NewLine, TrackedLine } from '../../protocol/notes.ts';
import { addLine, changeLine } from '../api/notes.ts';
import type { FieldReader } from '../forms/Form.tsx';
import { FormDialog } from '../forms/FormDialog.tsx';
import { Button } from '../ui/Button.tsx';
import { Field } from '../ui/Field.tsx';
import { Notice } from '../ui/Notice.tsx';
import styles from './Lines.module.css';

export const KIND_NAMES = { summary: 'summary line', decision: 'decision', action: 'action item' };

type Fields = Pick<TrackedLine, 'text' | 'start' | 'owner' | 'due'>;

interface LineDialogProps {
  recordingId: string;
  kind: NewLine['kind'];
  /** As the server has it now. Undefined for a new line, and for one that has gone since the dialog opened. */
  line?: TrackedLine;
  onClose(): void;
}

function fieldsOf(field: FieldReader, isAction: boolean, earlierStart = 0): Fields {
  const clock = field('start');
  const typedStart = clock.split(':').reduce((seconds, part) => seconds * 60 + Number(part), 0);
  return {
    text: field('text').trim(),
    start: clock === formatClock(earlierStart) ? earlierStart : typedStart,
    owner: (isAction && field('owner').trim()) || null,
    due: (isAction && field('due')) || null,
  };
}

export function LineDialog({ recordingId, kind, line, onClose }: LineDialogProps): ReactElement {
  const [opened] = useState(line);
  const [version, setVersion] = useState(line?.version ?? 0);
  const [isSaving, setSaving] = useState(false);

  async function save(field: FieldReader): Promise<void> {
    const fields = fieldsOf(field, kind === 'action', opened?.start);
    const changed = Object.entries(fields).filter(([name, value]) => opened?.[name as keyof Fields] !== value);
    setSaving(true);
    try {
      if (!line) await addLine(recordingId, { kind, ...fields });
      else if (changed.length > 0) await changeLine(recordingId, line.id, { ...Object.fromEntries(changed), version });
      onClose();
    } finally {
      setSaving(false);
    }
  }

  return (
    <FormDialog
      title={`${opened ? 'Edit' : 'New'} ${KIND_NAMES[kind]}`}
      description="It stays as you leave it when the notes are made again."
      submitLabel="Save"
      action={save}
      onClose={onClose}
    >
      <textarea
        className={styles.wording}
        name="text"
        aria-label="Text"
        placeholder="What should the notes say?"
        dir="auto"
        rows={4}
        required
        maxLength={MAX_NOTE_LINE_LENGTH}
        defaultValue={opened?.text}
      />
      {kind === 'action' && (
        <div className={styles.pair}>
          <Field
            label="Owner"
            name="owner"
            required={false}
            maxLength={MAX_NAME_LENGTH}
            defaultValue={opened?.owner ?? ''}
          />
          <Field
            label="Due"
            name="due"
            type="date"
            required={false}
            max="9999-12-31"
            defaultValue={opened?.due ?? ''}
          />
        </div>
      )}
      <Field
        label="Moment"
        name="start"
        pattern="\d+(:[0-5]\d){1,2}"
        hint="Where it was said, such as 12:30."
        defaultValue={formatClock(opened?.start ?? 0)}
      />
      {opened && !line && <Notice tone="warning">This line has gone from the notes. Saving adds it again.</Notice>}
      {line && line.version !== version && !isSaving && (
        <Notice tone="warning" actions={<Button onClick={() => setVersion(line.version)}>Keep my changes</Button>}>
          It was changed elsewhere, and now reads:{' '}
          <bdi>{[line.text, line.owner, line.due].filter(Boolean).join(' · ')}</bdi>
        </Notice>
      )}
    </FormDialog>
  );
}
