import { type ReactElement, useState } from 'react';
import { Navigate } from 'react-router';
import { useRecording } from '../api/recordings.ts';
import { connection } from '../companion-client/connection.ts';
import { rememberedPairing } from '../companion-client/pairings.ts';
import { useStore } from '../lib/store.ts';
import type { HeldMeeting } from '../outbox/held-meeting.ts';
import { activeRecording } from '../recorder/recorder.ts';
import { Page } from '../ui/Page.tsx';
import { Skeleton } from '../ui/Skeleton.tsx';
import { CompanionLiveScreen } from './CompanionLiveScreen.tsx';
import { LiveScreen } from './LiveScreen.tsx';
import { SET_UP_TITLE, SetUp } from './SetUp.tsx';

function AfterCompanion({ id }: { id: string }): ReactElement | null {
  const { data, isFetching } = useRecording(id);
  if (!data && isFetching) return null;
  return <Navigate replace to={data ? `/meetings/${id}` : '/'} />;
}

/** Set-up, then the live meeting, and after Stop on to the meeting's own page. */
export function RecordScreen({ userId }: { userId: string }): ReactElement {
  const current = useStore(activeRecording);
  const companion = useStore(connection);
  const inCompanion = companion?.status?.recording;
  const [shown, setShown] = useState<HeldMeeting>();
  const [shownCompanionId, setShownCompanionId] = useState<string>();
  if (current && current.meeting !== shown) setShown(current.meeting);
  if (inCompanion && inCompanion.id !== shownCompanionId) setShownCompanionId(inCompanion.id);

  if (current) return <LiveScreen active={current} />;
  if (shown) {
    const { isCreated, recordingId } = shown.manifest.get();
    return <Navigate replace to={isCreated && !shown.trouble.get() ? `/meetings/${recordingId}` : '/'} />;
  }
  if (inCompanion) return <CompanionLiveScreen key={inCompanion.id} connection={companion} recording={inCompanion} />;
  if (shownCompanionId) return <AfterCompanion id={shownCompanionId} />;
  // Set-up would open the browser's microphone, which someone with a Companion may never need.
  if (companion === undefined && rememberedPairing(userId)) {
    return (
      <Page title={SET_UP_TITLE}>
        <Skeleton label="Looking for the Companion" />
      </Page>
    );
  }
  return <SetUp userId={userId} />;
}
