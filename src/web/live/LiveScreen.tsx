import type { ReactElement } from 'react';
import { useStore } from '../lib/store.ts';
import type { ActiveRecording } from '../recorder/recorder.ts';
import { changeDetails } from './edits.ts';
import { LiveLayout } from './LiveLayout.tsx';
import { NoteTaker } from './NoteTaker.tsx';
import { Sources } from './Sources.tsx';

export function LiveScreen({ active: { meeting, capture, phase } }: { active: ActiveRecording }): ReactElement {
  const { recordingId, isCreated, details } = useStore(meeting.manifest);
  return (
    <LiveLayout
      id={isCreated ? recordingId : undefined}
      title={details.title}
      isPaused={phase === 'paused'}
      rename={(title) => changeDetails(meeting, { title })}
    >
      <NoteTaker meeting={meeting} />
      <Sources
        capture={capture}
        isRoom={details.shared_microphone}
        onRoomChange={(shared_microphone) => changeDetails(meeting, { shared_microphone })}
      />
    </LiveLayout>
  );
}
