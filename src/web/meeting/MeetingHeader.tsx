import { Share2, Tag, Trash2 } from 'lucide-react';
import type { ReactElement } from 'react';
import { useNavigate } from 'react-router';
import { MAX_TITLE_LENGTH } from '../../protocol/limits.ts';
import type { Recording } from '../../protocol/recordings.ts';
import { binRecording, changeRecording, restoreRecording } from '../api/recordings.ts';
import { ExportMenu } from '../exporting/ExportMenu.tsx';
import { DeleteButton } from '../library/DeleteButton.tsx';
import { DetailsDialog } from '../library/DetailsDialog.tsx';
import { Tags } from '../library/Tags.tsx';
import { describeSharing } from '../sharing/describe.ts';
import { LeaveButton } from '../sharing/LeaveButton.tsx';
import { ShareDialog } from '../sharing/ShareDialog.tsx';
import { Button } from '../ui/Button.tsx';
import { useDialogSlot } from '../ui/Dialog.tsx';
import { EditableText } from '../ui/EditableText.tsx';
import { formatDay, formatDuration, formatTime, joinFacts } from '../ui/format.ts';
import { toastError, toastWithUndo } from '../ui/Toast.tsx';
import { AddFile } from './AddFile.tsx';
import styles from './MeetingHeader.module.css';

function rename(id: string, title: string, previous: string): Promise<Recording> {
  return changeRecording(id, { title, previous: { title: previous } });
}

/** A meeting that is still taking audio cannot wait in the bin. */
function RemoveButton({ recording }: { recording: Recording }): ReactElement {
  const navigate = useNavigate();
  const leave = (): void => void navigate('/', { replace: true });
  if (recording.status === 'recording') return <DeleteButton recording={recording} onDeleted={leave} />;

  async function moveToBin(): Promise<void> {
    await binRecording(recording.id);
    leave();
    toastWithUndo('Moved to the bin.', () => restoreRecording(recording.id));
  }
  return (
    <Button variant="quiet" icon={Trash2} aria-label="Move to the bin" onClick={() => moveToBin().catch(toastError)} />
  );
}

function SuggestedTitle({ recording: { id, title, suggested_title } }: { recording: Recording }): ReactElement | null {
  if (!suggested_title) return null;

  async function take(suggestion: string): Promise<void> {
    await rename(id, suggestion, title);
    toastWithUndo('The meeting was renamed.', () => rename(id, title, suggestion));
  }
  return (
    <button type="button" className={styles.suggestion} onClick={() => take(suggested_title).catch(toastError)}>
      Rename to “<bdi>{suggested_title}</bdi>”
    </button>
  );
}

export function MeetingHeader({ recording, canExport }: { recording: Recording; canExport: boolean }): ReactElement {
  const { id, title, held_at, duration, role, tags } = recording;
  const dialog = useDialogSlot();
  const dialogProps = { recording, onClose: dialog.close };
  return (
    <header className={styles.header}>
      <h1>
        {role === 'viewer' ? (
          <bdi>{title}</bdi>
        ) : (
          <EditableText
            label="Title"
            value={title}
            maxLength={MAX_TITLE_LENGTH}
            save={(text, previous) => rename(id, text, previous)}
          />
        )}
      </h1>
      <div className={styles.facts}>
        <p>
          {joinFacts(
            `${formatDay(held_at)}, ${formatTime(held_at)}`,
            duration !== null && formatDuration(duration),
            describeSharing(recording),
          )}
        </p>
        <Tags tags={tags} />
        <SuggestedTitle recording={recording} />
      </div>
      <div className={styles.actions}>
        {role === 'owner' && (
          <Button icon={Share2} onClick={() => dialog.open(<ShareDialog {...dialogProps} />)}>
            Share
          </Button>
        )}
        {canExport && <ExportMenu recording={recording} />}
        <AddFile recording={recording} />
        {role !== 'viewer' && (
          <Button
            variant="quiet"
            icon={Tag}
            aria-label="Date and tags"
            onClick={() => dialog.open(<DetailsDialog {...dialogProps} />)}
          />
        )}
        {role === 'owner' ? <RemoveButton recording={recording} /> : <LeaveButton recording={recording} />}
      </div>
      {dialog.element}
    </header>
  );
}
