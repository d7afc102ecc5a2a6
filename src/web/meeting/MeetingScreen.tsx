import type { ReactElement } from 'react';
import { Navigate, useParams } from 'react-router';
import type { Recording } from '../../protocol/recordings.ts';
import { hasCode } from '../api/errors.ts';
import { useRecording, useTranscript } from '../api/recordings.ts';
import { useCompanionRecording } from '../companion-client/connection.ts';
import { useStore } from '../lib/store.ts';
import { NotesPanel } from '../notes/NotesPanel.tsx';
import { activeRecording } from '../recorder/recorder.ts';
import { LoadError } from '../ui/EmptyState.tsx';
import { NotFound } from '../ui/NotFound.tsx';
import { useDocumentTitle } from '../ui/Page.tsx';
import { Skeleton } from '../ui/Skeleton.tsx';
import { AddedAudio } from './AddedAudio.tsx';
import { Columns } from './Columns.tsx';
import { CountQuestion } from './CountQuestion.tsx';
import { Improving } from './Improving.tsx';
import { MeetingHeader } from './MeetingHeader.tsx';
import styles from './MeetingScreen.module.css';
import { NoTranscript } from './NoTranscript.tsx';
import { PlayerDock } from './player/PlayerDock.tsx';
import { Unfinished } from './Unfinished.tsx';
import { useMeetingView } from './useMeetingView.ts';
import { Warnings } from './Warnings.tsx';

function Meeting({ recording }: { recording: Recording }): ReactElement {
  const transcript = useTranscript(recording);
  const view = useMeetingView(recording, transcript.data, transcript.isPlaceholderData);
  const { player, segments, overlaps, speakers, chapters } = view;
  const hasText = segments.length > 0;
  const hasPlayer = !recording.is_text_only && (recording.has_audio || hasText);
  useDocumentTitle(recording.title);

  return (
    <>
      {/* First in the tab order, or it would lie beyond every paragraph. */}
      {hasPlayer && (
        <PlayerDock player={player} segments={segments} overlaps={overlaps} speakers={speakers} chapters={chapters} />
      )}
      <div className={styles.page}>
        <MeetingHeader recording={recording} canExport={hasText} />
        <Warnings recording={recording} />
        <AddedAudio recording={recording} />
        {recording.is_improving && <Improving recording={recording} />}
        {hasText && <Unfinished recording={recording} />}
        {hasText && view.canEdit && recording.is_count_doubtful && <CountQuestion view={view} />}
        {hasText ? (
          <Columns view={view} />
        ) : (
          <>
            <NoTranscript recording={recording} transcript={transcript} />
            {!transcript.isLoading && <NotesPanel recording={recording} seek={player.seek} />}
          </>
        )}
      </div>
    </>
  );
}

export function MeetingScreen(): ReactElement {
  const { id = '' } = useParams();
  const recording = useRecording(id);
  const inCompanion = useCompanionRecording();
  const liveId = useStore(activeRecording)?.meeting.manifest.get().recordingId ?? inCompanion?.id;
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
