import type { ReactElement } from 'react';
import type { Recording } from '../../protocol/recordings.ts';
import { changeNote, useLiveNotes } from '../api/live-notes.ts';
import { ErrorNotice } from '../ui/Notice.tsx';
import { NoteList } from './NoteList.tsx';
import styles from './Notes.module.css';

/** What the owner typed during the meeting. Nobody else can read it. */
export function OwnNotes(props: { recording: Recording; seek(seconds: number): void }): ReactElement | null {
  const { recording, seek } = props;
  const { data, error } = useLiveNotes(recording.id, recording.source === 'live');
  if (!error && !data?.items.length) return null;
  return (
    <section className={styles.notes} aria-label="Notes">
      <h2>Your own notes</h2>
      {data ? (
        <NoteList notes={data.items} change={(note) => changeNote(recording.id, note)} seek={seek} />
      ) : (
        <ErrorNotice error={error} />
      )}
    </section>
  );
}
