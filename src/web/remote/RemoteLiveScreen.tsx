import { useQuery } from '@tanstack/react-query';
import type { ReactElement } from 'react';
import type { Levels } from '../../protocol/companion.ts';
import { changeRecording, useRecording } from '../api/recordings.ts';
import { LiveLayout } from '../record/LiveLayout.tsx';
import { LevelMeter, RoomSwitch } from '../record/SoundParts.tsx';
import styles from '../record/Sources.module.css';
import { toastError } from '../ui/Toast.tsx';
import type { Link, RemoteRecording } from './link.ts';
import { readLocal } from './local-api.ts';
import { RemoteNotes } from './RemoteNotes.tsx';

const LEVELS_EVERY_MS = 125;
const RETRY_MS = 2000;
const SILENCE: Levels = { mic: 0, system: 0 };

function Meters({ link: { pairing } }: { link: Link }): ReactElement {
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

export function RemoteLiveScreen({ link, recording }: { link: Link; recording: RemoteRecording }): ReactElement {
  const { id } = recording;
  const meeting = useRecording(id, { isAwaited: true }).data;
  return (
    <LiveLayout
      id={meeting?.id}
      title={meeting?.title ?? 'New meeting'}
      isPaused={recording.is_paused}
      rename={meeting && ((title) => changeRecording(id, { title }))}
    >
      <RemoteNotes recording={recording} isCreated={meeting !== undefined} />
      <section className={styles.sources} aria-label="Sound">
        <Meters link={link} />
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
