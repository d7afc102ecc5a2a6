import type { ReactElement } from 'react';
import type { Recording } from '../../protocol/recordings.ts';
import { useActivity } from '../library/activity.ts';
import { NextStep } from '../library/NextStep.tsx';
import { useOutgoing } from '../outbox/outbox.ts';
import { joinFacts } from '../ui/format.ts';
import { Notice } from '../ui/Notice.tsx';
import { ProgressBar } from '../ui/ProgressBar.tsx';

/** Stands above a transcript that is not final, and says why. */
export function Unfinished({ recording }: { recording: Recording }): ReactElement | null {
  const activity = useActivity(recording);
  const isHeldHere = useOutgoing(recording.id) !== undefined;
  if (activity?.kind === 'working') return <ProgressBar label={activity.title} fraction={activity.fraction} />;
  if (!activity || (activity.kind === 'live' && isHeldHere)) return null;
  return (
    <Notice tone={activity.kind === 'failed' ? 'danger' : 'warning'} actions={<NextStep recording={recording} />}>
      {joinFacts(activity.title, activity.detail || 'This is the transcript so far.')}
    </Notice>
  );
}
