import type { ReactElement } from 'react';
import { MAX_SPEAKERS } from '../../protocol/limits.ts';
import type { Recording } from '../../protocol/recordings.ts';
import { redoRecording } from '../api/recordings.ts';
import { FormDialog } from '../forms/FormDialog.tsx';
import { type Choice, SelectField } from '../ui/Field.tsx';

const COUNTS: Choice[] = [
  ['', 'Count them for me'],
  ...Array.from({ length: MAX_SPEAKERS }, (_, index): Choice => [index + 1, String(index + 1)]),
];

interface RegroupDialogProps {
  recording: Recording;
  onRegrouped(): void;
  onClose(): void;
}

export function RegroupDialog({ recording, onRegrouped, onClose }: RegroupDialogProps): ReactElement {
  const { id, can_regroup, speakers } = recording;
  const duration = can_regroup
    ? 'It takes a few seconds.'
    : 'No voices are stored for this meeting, so it is transcribed again.';
  return (
    <FormDialog
      title="How many people spoke?"
      description={`The words are shared out among that many speakers. Names and corrections stay. ${duration}`}
      submitLabel="Regroup"
      action={(field) =>
        redoRecording(id, can_regroup ? 'regroup' : 'reprocess', Number(field('count')) || null)
          .then(onRegrouped)
          .then(onClose)
      }
      onClose={onClose}
    >
      <SelectField label="People" name="count" choices={COUNTS} defaultValue={speakers.length} />
    </FormDialog>
  );
}
