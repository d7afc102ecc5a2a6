import type { UseQueryResult } from '@tanstack/react-query';
import { MicOff } from 'lucide-react';
import type { ReactElement } from 'react';
import type { Recording } from '../../protocol/recordings.ts';
import { useActivity } from '../library/activity.ts';
import { ACTIVITY_ICONS } from '../library/MeetingRow.tsx';
import { NextStep } from '../library/NextStep.tsx';
import { EmptyState, LoadError } from '../ui/EmptyState.tsx';
import { ProgressBar } from '../ui/ProgressBar.tsx';
import { Skeleton } from '../ui/Skeleton.tsx';
import { useUpload } from '../uploads/uploads.ts';

/** Says why there is nothing to read, and what to do about it. */
export function NoTranscript({
  recording,
  transcript,
}: {
  recording: Recording;
  transcript: UseQueryResult;
}): ReactElement {
  const upload = useUpload(recording.id);
  const activity = useActivity(recording, upload);

  if (activity) {
    const advice = upload
      ? 'Keep this tab open until the upload ends.'
      : 'You can close this page: the server carries on.';
    return (
      <EmptyState
        icon={ACTIVITY_ICONS[activity.kind]}
        title={activity.title}
        actions={<NextStep recording={recording} upload={upload} />}
      >
        {activity.kind === 'working' && <p>{advice}</p>}
        {activity.kind === 'working' && <ProgressBar label={activity.title} fraction={activity.fraction} />}
        <p>{activity.detail}</p>
      </EmptyState>
    );
  }
  if (transcript.isPending) return <Skeleton label="Loading the transcript" />;
  if (transcript.isLoadingError) return <LoadError title="The transcript could not be loaded" query={transcript} />;
  return (
    <EmptyState icon={MicOff} title="No speech found">
      This recording seems to hold only silence, noise or music.
    </EmptyState>
  );
}
