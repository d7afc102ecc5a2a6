import { Plus } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { Notes, TrackedLine } from '../../protocol/notes.ts';
import type { Recording } from '../../protocol/recordings.ts';
import { useNotes } from '../api/notes.ts';
import { Button } from '../ui/Button.tsx';
import { LoadError } from '../ui/EmptyState.tsx';
import { Skeleton } from '../ui/Skeleton.tsx';
import { FollowUp } from './FollowUp.tsx';
import { Line } from './Line.tsx';
import { KIND_NAMES, LineDialog } from './LineDialog.tsx';
import styles from './Lines.module.css';
import { NotesSource } from './NotesSource.tsx';
import { OwnNotes } from './OwnNotes.tsx';
import { Suggestions } from './Suggestions.tsx';

export interface PanelProps {
  recording: Recording;
  seek(seconds: number): void;
}

const HEADINGS: [TrackedLine['kind'], string][] = [
  ['summary', 'Summary'],
  ['decision', 'Decisions'],
  ['action', 'Action items'],
];

function Sections({ recording, seek, notes }: PanelProps & { notes: Notes }): ReactElement {
  const [editing, setEditing] = useState<{ kind: TrackedLine['kind']; id?: string } | null>(null);
  const canEdit = recording.role !== 'viewer';
  return (
    <>
      <NotesSource recording={recording} notes={notes} />
      {HEADINGS.map(([kind, heading]) => {
        const lines = notes.lines.filter((line) => line.kind === kind);
        const suggestions = canEdit ? notes.suggestions.filter((line) => line.kind === kind) : [];
        return (
          <div key={kind}>
            <div className={styles.heading}>
              <h2>{heading}</h2>
              {canEdit && (
                <Button
                  variant="quiet"
                  icon={Plus}
                  aria-label={`New ${KIND_NAMES[kind]}`}
                  onClick={() => setEditing({ kind })}
                />
              )}
            </div>
            {lines.length + suggestions.length === 0 && notes.status === 'ready' && (
              <p className={styles.aside}>None found.</p>
            )}
            <ul>
              {lines.map((line) => (
                <Line
                  key={line.id}
                  recordingId={recording.id}
                  line={line}
                  seek={seek}
                  onEdit={canEdit ? () => setEditing(line) : undefined}
                />
              ))}
            </ul>
            <Suggestions recordingId={recording.id} lines={suggestions} seek={seek} />
          </div>
        );
      })}
      {notes.follow_up && <FollowUp message={notes.follow_up} />}
      {editing && (
        <LineDialog
          recordingId={recording.id}
          kind={editing.kind}
          line={notes.lines.find(({ id }) => id === editing.id)}
          onClose={() => setEditing(null)}
        />
      )}
    </>
  );
}

function MadeNotes({ recording, seek }: PanelProps): ReactElement {
  const query = useNotes(recording);
  if (query.isPending) return <Skeleton label="Loading the notes" />;
  if (!query.data) return <LoadError title="The notes could not be loaded" query={query} />;
  if (query.data.status === 'none' && recording.status !== 'ready') {
    return <p className={styles.aside}>The summary, decisions and action items come once there is a transcript.</p>;
  }
  return <Sections recording={recording} seek={seek} notes={query.data} />;
}

export function NotesPanel(props: PanelProps): ReactElement {
  return (
    <div className={styles.panel}>
      <MadeNotes key={props.recording.id} {...props} />
      {props.recording.role === 'owner' && <OwnNotes {...props} />}
    </div>
  );
}
