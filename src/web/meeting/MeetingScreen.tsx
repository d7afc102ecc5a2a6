import type { ReactElement } from 'react';
import { Navigate, useParams } from 'react-router';
import type { Recording } from '../../protocol/recordings.ts';
import type { Segment, Speaker } from '../../protocol/transcripts.ts';
import { hasCode } from '../api/errors.ts';
import { useRecording, useTranscript } from '../api/recordings.ts';
import { NotFound } from '../app/NotFound.tsx';
import { MeetingNotes } from '../notes/MeetingNotes.tsx';
import { take } from '../record/recorder.ts';
import { useRemoteRecording } from '../remote/link.ts';
import { useStore } from '../store.ts';
import { LoadError } from '../ui/EmptyState.tsx';
import { Notice } from '../ui/Notice.tsx';
import { useDocumentTitle } from '../ui/Page.tsx';
import { Skeleton } from '../ui/Skeleton.tsx';
import { MeetingHeader } from './MeetingHeader.tsx';
import styles from './MeetingScreen.module.css';
import { ModelNote } from './ModelNote.tsx';
import { NoTranscript } from './NoTranscript.tsx';
import { PlayerDock } from './player/PlayerDock.tsx';
import { usePlayer } from './player/usePlayer.ts';
import { Speakers } from './Speakers.tsx';
import { TranscriptView } from './transcript/TranscriptView.tsx';
import { Unfinished } from './Unfinished.tsx';

const NO_SEGMENTS: Segment[] = [];
const NO_SPEAKERS: Speaker[] = [];

function Meeting({ recording }: { recording: Recording }): ReactElement {
  const transcript = useTranscript(recording);
  const segments = transcript.data?.segments ?? NO_SEGMENTS;
  const hasText = segments.length > 0;
  const player = usePlayer(recording);
  const isFinal = recording.status === 'ready';
  // Until the transcript is final, its segments carry provisional names of their own.
  const speakers = isFinal && !transcript.isPlaceholderData ? recording.speakers : NO_SPEAKERS;
  const notes = <MeetingNotes recording={recording} seek={player.seek} />;
  useDocumentTitle(recording.title);

  return (
    <>
      {/* First in the tab order, or it would lie beyond every paragraph. */}
      {(recording.has_audio || hasText) && <PlayerDock player={player} segments={segments} speakers={speakers} />}
      <div className={styles.page}>
        <MeetingHeader recording={recording} canExport={hasText} />
        {recording.warning && <Notice tone="warning">{recording.warning}</Notice>}
        {isFinal && recording.error && (
          <Notice tone="danger">Transcribing again failed, so the transcript is as it was. {recording.error}</Notice>
        )}
        {hasText && <Unfinished recording={recording} />}
        {hasText ? (
          <div className={styles.columns}>
            <div className={styles.side}>
              {isFinal && (
                <>
                  <Speakers recording={recording} />
                  <ModelNote recording={recording} />
                </>
              )}
              {notes}
            </div>
            <TranscriptView segments={segments} speakers={speakers} player={player} />
          </div>
        ) : (
          <>
            <NoTranscript recording={recording} transcript={transcript} />
            {notes}
          </>
        )}
      </div>
    </>
  );
}

export function MeetingScreen(): ReactElement {
  const { id = '' } = useParams();
  const recording = useRecording(id);
  const remote = useRemoteRecording();
  const liveId = useStore(take)?.meeting.manifest.get().recordingId ?? remote?.id;
  if (liveId === id) return <Navigate replace to="/record" />;
  if (hasCode(recording.error, 'not_found') || hasCode(recording.error, 'invalid_request')) {
    return <NotFound title="Meeting not found">It may have been deleted, or it may belong to someone else.</NotFound>;
  }
  if (recording.data) return <Meeting key={id} recording={recording.data} />;
  if (recording.error) return <LoadError heading="h1" title="This meeting could not be loaded" query={recording} />;
  return (
    <div className={styles.page}>
      <Skeleton label="Loading the meeting" />
    </div>
  );
}
