import type { ReactElement } from 'react';
import { MAX_AUDIO_DAYS } from '../../protocol/limits.ts';
import { change, useResource } from '../api/resources.ts';
import { FormDialog } from '../forms/FormDialog.tsx';
import { Button } from '../ui/Button.tsx';
import { useDialogSlot } from '../ui/Dialog.tsx';
import { Field } from '../ui/Field.tsx';
import { formatCount } from '../ui/format.ts';
import { Loaded, Setting } from '../ui/Section.tsx';
import { toastError } from '../ui/Toast.tsx';

const USUAL_DAYS = 90;

export function AudioRuleSetting(): ReactElement {
  const rule = useResource('GET /users/me/audio-rule');
  const dialog = useDialogSlot();
  const form = (
    <FormDialog
      title="Delete old audio"
      description="Audio that is already older is erased now, and cannot be brought back. Transcripts and notes stay."
      submitLabel="Delete old audio"
      action={(field) =>
        change('PUT /users/me/audio-rule', { body: { days: Number(field('days')) } }).then(dialog.close)
      }
      onClose={dialog.close}
    >
      <Field
        label="Days to keep audio"
        hint="Counted from the day it was recorded or imported."
        name="days"
        type="number"
        min={1}
        max={MAX_AUDIO_DAYS}
        defaultValue={rule.data?.days ?? USUAL_DAYS}
      />
    </FormDialog>
  );
  return (
    <Loaded query={rule} subject="the rule for old audio">
      {({ days }) => (
        <Setting
          name="Old audio"
          description={
            days ? `Deleted after ${formatCount(days, 'day')}. Transcripts stay.` : 'Kept until you delete its meeting.'
          }
        >
          {days && (
            <Button onClick={() => change('PUT /users/me/audio-rule', { body: { days: null } }).catch(toastError)}>
              Keep audio
            </Button>
          )}
          <Button onClick={() => dialog.open(form)}>{days ? 'Change' : 'Set a limit'}</Button>
          {dialog.element}
        </Setting>
      )}
    </Loaded>
  );
}
