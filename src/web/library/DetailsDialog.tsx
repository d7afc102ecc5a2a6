import { Plus } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { MAX_TAGS } from '../../protocol/limits.ts';
import type { Recording } from '../../protocol/recordings.ts';
import { changeRecording } from '../api/recordings.ts';
import { useResource } from '../api/resources.ts';
import type { FieldReader } from '../forms/Form.tsx';
import { FormDialog } from '../forms/FormDialog.tsx';
import { Button } from '../ui/Button.tsx';
import { Field } from '../ui/Field.tsx';
import styles from './Tags.module.css';

const MAX_OFFERED_TAGS = 6;

function toLocalMinute(iso: string): string {
  const date = new Date(iso);
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}

function splitTags(text: string): string[] {
  return text
    .split(/[,，、]/)
    .map((tag) => tag.trim().toLowerCase())
    .filter(Boolean);
}

export function DetailsDialog({ recording, onClose }: { recording: Recording; onClose(): void }): ReactElement {
  const before = { date: toLocalMinute(recording.held_at), tags: recording.tags.join(', ') };
  const [text, setText] = useState(before.tags);
  const tags = splitTags(text);
  const offered = (useResource('GET /tags').data?.items ?? [])
    .filter(({ tag }) => !tags.includes(tag))
    .sort((a, b) => b.count - a.count)
    .slice(0, MAX_OFFERED_TAGS);

  async function save(field: FieldReader): Promise<void> {
    await changeRecording(recording.id, {
      held_at: field('date') === before.date ? undefined : new Date(field('date')).toISOString(),
      tags: text === before.tags ? undefined : tags,
      previous: { held_at: recording.held_at, tags: recording.tags },
    });
    onClose();
  }

  return (
    <FormDialog
      title="Date and tags"
      description="Everyone who can open this meeting sees them."
      submitLabel="Save"
      action={save}
      onClose={onClose}
    >
      <Field
        label="Date"
        name="date"
        type="datetime-local"
        min="1970-01-02T00:00"
        max="2999-12-30T00:00"
        defaultValue={before.date}
      />
      <Field
        label="Tags"
        hint={`Up to ${MAX_TAGS}, with commas between them.`}
        required={false}
        value={text}
        onChange={(event) => setText(event.target.value)}
      />
      {offered.length > 0 && (
        <div className={styles.tags}>
          {offered.map(({ tag }) => (
            <Button key={tag} variant="quiet" icon={Plus} onClick={() => setText([...tags, tag].join(', '))}>
              <bdi className="one-line">{tag}</bdi>
            </Button>
          ))}
        </div>
      )}
    </FormDialog>
  );
}
