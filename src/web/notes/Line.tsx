import { useMutation } from '@tanstack/react-query';
import { Ellipsis } from 'lucide-react';
import type { ReactElement } from 'react';
import type { TrackedLine } from '../../protocol/notes.ts';
import { changeLine, removeLine } from '../api/notes.ts';
import { Button } from '../ui/Button.tsx';
import { ConfirmDialog } from '../ui/ConfirmDialog.tsx';
import { useDialogSlot } from '../ui/Dialog.tsx';
import { formatDay } from '../ui/format.ts';
import { Menu, MenuItem } from '../ui/Menu.tsx';
import { toastError } from '../ui/Toast.tsx';
import styles from './Lines.module.css';
import { Moment } from './Moment.tsx';

interface LineProps {
  recordingId: string;
  line: TrackedLine;
  /** Left out for someone who may only view. */
  onEdit?(): void;
  seek?(seconds: number): void;
}

function Due({ due, isDone }: { due: string; isDone: boolean }): ReactElement {
  // With a time and no zone, it is read as the user's own day.
  const endOfDay = `${due}T23:59:59`;
  const isLate = !isDone && Date.parse(endOfDay) < Date.now();
  return (
    <time dateTime={due} data-late={isLate}>
      {isLate ? 'Overdue' : 'Due'}: {formatDay(endOfDay)}
    </time>
  );
}

/** A line's words and moment, over who owes it and by when. */
export function LineText({ recordingId, line, seek }: Omit<LineProps, 'onEdit'>): ReactElement {
  return (
    <div>
      <p>
        <bdi className={styles.text}>{line.text}</bdi>{' '}
        <Moment recordingId={recordingId} start={line.start} seek={seek} />
      </p>
      <p className={styles.facts}>
        {line.owner && <bdi>{line.owner}</bdi>}
        {line.due && <Due due={line.due} isDone={line.is_done} />}
        {line.origin === 'user' && <span>Edited</span>}
        {line.is_unsupported && <span data-late>No longer in the transcript</span>}
      </p>
    </div>
  );
}

export function Line({ recordingId, line, onEdit, seek }: LineProps): ReactElement {
  const dialog = useDialogSlot();
  const tick = useMutation({
    mutationFn: (is_done: boolean) => changeLine(recordingId, line.id, { is_done, version: line.version }),
    onError: toastError,
  });
  const isDone = tick.isPending ? tick.variables : line.is_done;

  function askToRemove(): void {
    const action = async (): Promise<void> => void (await removeLine(recordingId, line));
    dialog.open(
      <ConfirmDialog title="Remove this line?" confirmLabel="Remove" action={action} onClose={dialog.close}>
        It does not come back when the notes are made again.
      </ConfirmDialog>,
    );
  }

  return (
    <li className={styles.line} data-kind={line.kind} data-done={isDone}>
      {line.kind === 'action' && (
        <input
          type="checkbox"
          aria-label={`Done: ${line.text}`}
          checked={isDone}
          disabled={!onEdit}
          onChange={() => tick.isPending || tick.mutate(!isDone)}
        />
      )}
      <LineText recordingId={recordingId} line={{ ...line, is_done: isDone }} seek={seek} />
      {onEdit && (
        <Menu trigger={<Button variant="quiet" icon={Ellipsis} aria-label="Change this line" />}>
          <MenuItem onSelect={onEdit}>Edit</MenuItem>
          <MenuItem onSelect={askToRemove}>Remove</MenuItem>
        </Menu>
      )}
      {dialog.element}
    </li>
  );
}
