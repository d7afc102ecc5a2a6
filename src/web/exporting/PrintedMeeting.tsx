import { Square, SquareCheck } from 'lucide-react';
import type { ReactElement } from 'react';
import { formatClock } from '../../formats/clock.ts';
import { directionOf } from '../../formats/direction.ts';
import { toParagraphs } from '../../formats/documents.ts';
import { describeNote, toSections } from '../../formats/notes.ts';
import type { NoteLine } from '../../protocol/note-lines.ts';
import type { Recording } from '../../protocol/recordings.ts';
import type { Segment } from '../../protocol/transcripts.ts';
import { formatDuration, formatMoment, joinFacts } from '../ui/format.ts';
import styles from './Print.module.css';

function Note({ note }: { note: NoteLine }): ReactElement {
  const Box = note.is_done ? SquareCheck : Square;
  return (
    <li className={styles.note} dir={directionOf(note.text)}>
      {note.kind === 'action' ? (
        <Box role="img" aria-label={note.is_done ? 'Done' : 'Open'} />
      ) : (
        <span aria-hidden>•</span>
      )}
      <p>
        {note.text}{' '}
        <bdi className={styles.muted} dir="ltr">
          {describeNote(note)}
        </bdi>
      </p>
    </li>
  );
}

interface PrintedMeetingProps {
  recording: Recording;
  notes: NoteLine[];
  segments: Segment[];
}

export function PrintedMeeting({ recording, notes, segments }: PrintedMeetingProps): ReactElement {
  const { title, held_at, duration, tags, speakers, language } = recording;
  return (
    <article className={styles.paper}>
      <h1>
        <bdi>{title}</bdi>
      </h1>
      <p className={styles.muted}>
        {joinFacts(formatMoment(held_at), duration !== null && formatDuration(duration), ...tags)}
      </p>
      <p className={styles.muted}>{joinFacts(...speakers.map(({ name }) => name))}</p>
      {toSections(notes).map(({ heading, lines }) => (
        <section key={heading}>
          <h2>{heading}</h2>
          <ul>
            {lines.map((note) => (
              <Note key={note.id} note={note} />
            ))}
          </ul>
        </section>
      ))}
      {segments.length > 0 && <h2>Transcript</h2>}
      {[...toParagraphs(segments).entries()].map(([position, { speaker, start, text }]) => (
        <div key={position} className={styles.turn} dir={directionOf(text)}>
          <p>
            <bdi>{speaker}</bdi> <span className={styles.muted}>{formatClock(start)}</span>
          </p>
          <p lang={language ?? undefined}>{text}</p>
        </div>
      ))}
    </article>
  );
}
