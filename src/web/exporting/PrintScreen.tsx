import { useQuery } from '@tanstack/react-query';
import { ArrowLeft, Printer } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { useParams } from 'react-router';
import type { Recording } from '../../protocol/recordings.ts';
import { hasCode } from '../api/errors.ts';
import { useRecording } from '../api/recordings.ts';
import { request } from '../api/session.ts';
import { Button, LinkButton } from '../ui/Button.tsx';
import { LoadError } from '../ui/EmptyState.tsx';
import { NotFound } from '../ui/NotFound.tsx';
import { useDocumentTitle } from '../ui/Page.tsx';
import { Skeleton } from '../ui/Skeleton.tsx';
import styles from './Print.module.css';
import { PrintedMeeting } from './PrintedMeeting.tsx';

function Loading(): ReactElement {
  return (
    <div className={styles.screen}>
      <Skeleton label="Loading the meeting" />
    </div>
  );
}

function Preview({ recording }: { recording: Recording }): ReactElement {
  const { id, title, revision, status } = recording;
  const [withTranscript, setWithTranscript] = useState(true);
  const content = useQuery({
    queryKey: ['print', id, revision, status],
    queryFn: () => request('GET /recordings/{id}/export', { params: { id }, query: { format: 'json', notes: 'true' } }),
    // Each call is an export in the audit log, and yet no visit may print the notes of the one before.
    staleTime: Number.POSITIVE_INFINITY,
    gcTime: 0,
  });
  useDocumentTitle(title);
  if (!content.data) {
    return content.error ? (
      <LoadError heading="h1" title="This meeting cannot be printed" query={content} />
    ) : (
      <Loading />
    );
  }
  const { notes = [], segments } = content.data;
  return (
    <div className={styles.screen}>
      <div className={styles.toolbar}>
        <LinkButton to={`/meetings/${id}`} variant="quiet" icon={ArrowLeft}>
          Back
        </LinkButton>
        {notes.length > 0 && (
          <label>
            <input
              type="checkbox"
              checked={withTranscript}
              onChange={({ target }) => setWithTranscript(target.checked)}
            />
            Include transcript
          </label>
        )}
        <Button variant="primary" icon={Printer} onClick={() => print()}>
          Print
        </Button>
      </div>
      <PrintedMeeting recording={recording} notes={notes} segments={withTranscript ? segments : []} />
    </div>
  );
}

/** The whole meeting on one page. The meeting's own screen holds only the paragraphs in view. */
export function PrintScreen(): ReactElement {
  const { id = '' } = useParams();
  const recording = useRecording(id);
  if (hasCode(recording.error, 'not_found') || hasCode(recording.error, 'invalid_request')) {
    return <NotFound title="Meeting not found">There is nothing to print at this address.</NotFound>;
  }
  if (recording.data) return <Preview recording={recording.data} />;
  return recording.error ? (
    <LoadError heading="h1" title="This meeting could not be loaded" query={recording} />
  ) : (
    <Loading />
  );
}
