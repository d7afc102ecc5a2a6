import { Check, Plus } from 'lucide-react';
import type { ReactElement } from 'react';
import { MAX_NAME_LENGTH } from '../../../protocol/limits.ts';
import type { Speaker } from '../../../protocol/transcripts.ts';
import type { Correction, Edit } from '../../api/corrections.ts';
import { FormDialog } from '../../forms/FormDialog.tsx';
import { useDialogSlot } from '../../ui/Dialog.tsx';
import { Field } from '../../ui/Field.tsx';
import { Menu, MenuItem } from '../../ui/Menu.tsx';
import { toastError } from '../../ui/Toast.tsx';
import styles from './SpeakerMenu.module.css';

interface SpeakerMenuProps {
  trigger: ReactElement;
  speakers: Speaker[];
  currentId: number;
  editsFor(speakerId: number): Edit[];
  send(correction: Correction): Promise<unknown>;
}

function freeId(speakers: Speaker[]): number {
  const taken = new Set(speakers.map(({ id }) => id));
  let id = 0;
  while (taken.has(id)) id++;
  return id;
}

/** Gives some words to one of the meeting's speakers, or to a new one. */
export function SpeakerMenu({ trigger, speakers, currentId, editsFor, send }: SpeakerMenuProps): ReactElement {
  const dialog = useDialogSlot();
  const newId = freeId(speakers);
  const naming = (
    <FormDialog
      title="New speaker"
      description="Someone who was taken for another speaker."
      submitLabel="Add speaker"
      action={(field) =>
        send({ edits: editsFor(newId), new_speakers: [{ id: newId, name: field('name') }] }).then(dialog.close)
      }
      onClose={dialog.close}
    >
      <Field label="Name" name="name" autoComplete="off" autoCapitalize="words" maxLength={MAX_NAME_LENGTH} />
    </FormDialog>
  );

  function choose(id: number): void {
    const edits = editsFor(id);
    if (edits.length > 0) send({ edits }).catch(toastError);
  }

  return (
    <>
      <Menu trigger={trigger}>
        <div className={styles.choices}>
          {speakers.map(({ id, name }) => (
            <MenuItem key={id} hint={id === currentId && <Check aria-hidden />} onSelect={() => choose(id)}>
              <bdi className="one-line">{name}</bdi>
            </MenuItem>
          ))}
        </div>
        <MenuItem hint={<Plus aria-hidden />} onSelect={() => dialog.open(naming)}>
          New speaker…
        </MenuItem>
      </Menu>
      {dialog.element}
    </>
  );
}
