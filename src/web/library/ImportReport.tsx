import { X } from 'lucide-react';
import { type ReactElement, type ReactNode, useState } from 'react';
import { Link } from 'react-router';
import { useStore } from '../lib/store.ts';
import { Button } from '../ui/Button.tsx';
import { formatCount, formatDate } from '../ui/format.ts';
import { dismissQuestion, type ImportQuestion, type PassedOver, passedOver, questions } from '../uploads/report.ts';
import { dismissUploads, isActive, type Upload } from '../uploads/uploads.ts';
import styles from './ImportReport.module.css';
import rowStyles from './MeetingRow.module.css';
import { Row, UploadRow } from './MeetingRow.tsx';

const MAX_SHOWN_ROWS = 4;
const MAX_SHOWN_NAMES = 200;

const REASONS: Record<PassedOver['reason'], string> = {
  clutter: 'neither a recording nor a transcript',
  copy: 'another form of a file that was taken',
  unreadable: 'could not be read',
};

function QuestionRow({ question: { id, file, kind, meeting, answers } }: { question: ImportQuestion }): ReactElement {
  const link = (
    <Link to={`/meetings/${meeting.id}`} className={styles.link}>
      <bdi>{meeting.title}</bdi>
    </Link>
  );
  const date = formatDate(meeting.held_at);
  const text = {
    duplicate: (
      <>
        Already here as {link}, {date}.
      </>
    ),
    counterpart: (
      <>
        Is this the {meeting.is_text_only ? 'audio' : 'transcript'} of {link}, {date}?
      </>
    ),
    edits: <>{link} has a transcript already, perhaps with names or corrections. Replacing it cannot be undone.</>,
  }[kind];
  const actions = (
    <>
      {answers.map(({ label, act }) => (
        <Button
          key={label}
          onClick={() => {
            dismissQuestion(id);
            act();
          }}
        >
          {label}
        </Button>
      ))}
      <Button variant="quiet" icon={X} aria-label="Dismiss" onClick={() => dismissQuestion(id)} />
    </>
  );
  return (
    <Row activity={null} isQuestion actions={actions}>
      <p className={rowStyles.title}>
        <bdi className="one-line">{file.name}</bdi>
      </p>
      <p className={rowStyles.facts}>{text}</p>
    </Row>
  );
}

interface ShortListProps {
  label: string;
  rows: ReactElement[];
  /** What the rows that are not shown are. */
  rest: string;
  children: ReactNode;
}

/** Hundreds of files must not bury the meetings. */
function ShortList({ label, rows, rest, children }: ShortListProps): ReactElement | null {
  const [isWhole, setWhole] = useState(false);
  if (rows.length === 0) return null;
  return (
    <>
      <ul aria-label={label} aria-live="polite">
        {isWhole ? rows : rows.slice(0, MAX_SHOWN_ROWS)}
      </ul>
      {rows.length > MAX_SHOWN_ROWS && (
        <div className={styles.more}>
          <p>{!isWhole && `and ${rows.length - MAX_SHOWN_ROWS} more ${rest}`}</p>
          <Button variant="quiet" onClick={() => setWhole(!isWhole)}>
            {isWhole ? 'Show fewer' : 'Show all'}
          </Button>
          {children}
        </div>
      )}
    </>
  );
}

function PassedOverNote(): ReactElement | null {
  const files = useStore(passedOver);
  if (files.length === 0) return null;
  const lines = new Set(files.map(({ name, reason }) => `\u2068${name}\u2069: ${REASONS[reason]}`));
  return (
    <div className={styles.passed}>
      <details>
        <summary>Passed over {formatCount(files.length, 'file')}</summary>
        <ul>
          {[...lines].slice(0, MAX_SHOWN_NAMES).map((line) => (
            <li key={line}>{line}</li>
          ))}
          {lines.size > MAX_SHOWN_NAMES && <li>and {lines.size - MAX_SHOWN_NAMES} more</li>}
        </ul>
      </details>
      <Button variant="quiet" icon={X} aria-label="Dismiss" onClick={() => passedOver.set([])} />
    </div>
  );
}

/** Where the files of an import stand. `uploads` are those that have no meeting in sight. */
export function ImportReport({ uploads }: { uploads: Upload[] }): ReactElement {
  const asked = useStore(questions);
  const rowsOf = (some: Upload[]): ReactElement[] =>
    some.map((upload) => <UploadRow key={upload.id} upload={upload} />);
  // Those that need an answer come before those that need none.
  const open = [
    ...asked.filter(({ kind }) => kind !== 'duplicate'),
    ...asked.filter(({ kind }) => kind === 'duplicate'),
  ];
  const isAllDuplicates = open.slice(MAX_SHOWN_ROWS).every(({ kind }) => kind === 'duplicate');
  return (
    <div className={styles.report}>
      <ShortList label="Files on their way" rest="waiting" rows={rowsOf(uploads.filter(isActive))}>
        <Button variant="quiet" onClick={() => dismissUploads(({ phase }) => phase === 'waiting')}>
          Cancel those waiting
        </Button>
      </ShortList>
      <ShortList label="Uploads" rest="not uploaded" rows={rowsOf(uploads.filter((upload) => !isActive(upload)))}>
        <Button variant="quiet" onClick={() => dismissUploads((upload) => !isActive(upload))}>
          Dismiss all
        </Button>
      </ShortList>
      <ShortList
        label="Files held back"
        rest={isAllDuplicates ? 'already here' : 'held back'}
        rows={open.map((question) => <QuestionRow key={question.id} question={question} />)}
      >
        <Button variant="quiet" onClick={() => questions.set([])}>
          Dismiss all
        </Button>
      </ShortList>
      <PassedOverNote />
    </div>
  );
}
