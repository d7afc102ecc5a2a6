import { Trash2, Undo2 } from 'lucide-react';
import type { ReactElement } from 'react';
import type { Recording } from '../../protocol/recordings.ts';
import { emptyBin, restoreRecording } from '../api/recordings.ts';
import { Button } from '../ui/Button.tsx';
import { ConfirmDialog } from '../ui/ConfirmDialog.tsx';
import { useDialogSlot } from '../ui/Dialog.tsx';
import { EmptyState } from '../ui/EmptyState.tsx';
import { formatDate, formatDuration, joinFacts } from '../ui/format.ts';
import { toastError } from '../ui/Toast.tsx';
import { DeleteButton } from './DeleteButton.tsx';
import rowStyles from './MeetingRow.module.css';
import { Row } from './MeetingRow.tsx';
import styles from './MeetingsScreen.module.css';

function BinnedRow({ recording }: { recording: Recording }): ReactElement {
  const { id, title, held_at, duration, binned_at } = recording;
  const actions = (
    <>
      <Button icon={Undo2} onClick={() => restoreRecording(id).catch(toastError)}>
        Restore
      </Button>
      <DeleteButton recording={recording} />
    </>
  );
  return (
    <Row activity={null} actions={actions}>
      <p className={rowStyles.title}>
        <bdi className="one-line">{title}</bdi>
      </p>
      <p className={rowStyles.facts}>
        {joinFacts(
          formatDate(held_at),
          duration !== null && formatDuration(duration),
          binned_at && `in the bin since ${formatDate(binned_at)}`,
        )}
      </p>
    </Row>
  );
}

export function Bin({ recordings }: { recordings: Recording[] }): ReactElement {
  const dialog = useDialogSlot();
  if (recordings.length === 0) {
    return (
      <EmptyState icon={Trash2} title="The bin is empty">
        Meetings that you move here can be restored until you empty it.
      </EmptyState>
    );
  }
  const confirmation = (
    <ConfirmDialog title="Empty the bin?" confirmLabel="Delete for good" action={emptyBin} onClose={dialog.close}>
      The audio, transcripts and notes of all meetings in the bin will be erased. This cannot be undone.
    </ConfirmDialog>
  );
  return (
    <section className={styles.group} aria-label="Bin">
      <div className={styles.binHeader}>
        <p>Nobody can open or find these meetings. They stay until you delete them.</p>
        <Button onClick={() => dialog.open(confirmation)}>Empty the bin</Button>
      </div>
      <ul>
        {recordings.map((recording) => (
          <BinnedRow key={recording.id} recording={recording} />
        ))}
      </ul>
      {dialog.element}
    </section>
  );
}
