import { useQuery } from '@tanstack/react-query';
import type { ReactElement } from 'react';
import type { Levels } from '../../protocol/companion.ts';
import { changeRecording, useRecording } from '../api/recordings.ts';
import type { CompanionRecording, Connection } from '../companion-client/connection.ts';
import { readLocal } from '../companion-client/local-api.ts';
import { toastError } from '../ui/Toast.tsx';
import { CompanionNotes } from './CompanionNotes.tsx';
import { LiveLayout } from './LiveLayout.tsx';
import { LevelMeter, RoomSwitch } from './SoundParts.tsx';
import styles from './Sources.module.css';

const LEVELS_EVERY_MS = 125;
const RETRY_MS = 2000;
const SILENCE: Levels = { mic: 0, system: 0 };

function Meters({ connection: { pairing } }: { connection: Connection }): ReactElement {
  const { data, isError } = useQuery({
    queryKey: ['levels', pairing.id],
    queryFn: () => readLocal(pairing, '/levels'),
    refetchInterval: ({ state }) => (state.error ? RETRY_MS : LEVELS_EVERY_MS),
    retry: false,
    gcTime: 0,
  });
  const { mic, system } = data && !isError ? data : SILENCE;
  return (
    <>
      <div className={styles.source}>
        <h2>Microphone</h2>
        <LevelMeter peak={mic} label="Microphone level" />
      </div>
      <div className={styles.source}>
        <h2>Call audio</h2>
        <LevelMeter peak={system} label="Call audio level" />
        <p>The Companion is recording, and carries on if you close this page.</p>
      </div>
    </>
  );
}

export function CompanionLiveScreen({
  connection,
  recording,
}: {
  connection: Connection;
  recording: CompanionRecording;
}): ReactElement {
  const { id } = recording;
  const meeting = useRecording(id, { isAwaited: true }).data;
  return (
    <LiveLayout
      id={meeting?.id}
      title={meeting?.title ?? 'New meeting'}
      isPaused={recording.is_paused}
      rename={meeting && ((title) => changeRecording(id, { title }))}
    >
      <CompanionNotes recording={recording} isCreated={meeting !== undefined} />
      <section className={styles.sources} aria-label="Sound">
        <Meters connection={connection} />
        {meeting && (
          <RoomSwitch
            hasCallAudio
            isRoom={meeting.shared_microphone}
            onChange={(shared_microphone) => changeRecording(id, { shared_microphone }).catch(toastError)}
          />
        )}
      </section>
    </LiveLayout>
  );
}
