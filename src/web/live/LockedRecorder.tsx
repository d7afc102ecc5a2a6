import { useMutation } from '@tanstack/react-query';
import { Mic } from 'lucide-react';
import type { ReactElement } from 'react';
import { useStore } from '../lib/store.ts';
import { activeRecording, startRecording } from '../recorder/recorder.ts';
import { Button } from '../ui/Button.tsx';
import { ErrorNotice } from '../ui/Notice.tsx';
import { CONSENT_REMINDER } from '../wording/limits.ts';
import { Controls } from './Controls.tsx';
import styles from './LockedRecorder.module.css';

/** For a dialog that locks the app: a meeting does not wait for a password. */
export function LockedRecorder({ userId }: { userId: string }): ReactElement {
  const current = useStore(activeRecording);
  const start = useMutation({ mutationFn: () => startRecording(userId) });
  return (
    <div className={styles.recorder}>
      {current ? (
        <>
          <Controls active={current} />
          <p>The audio is kept in this browser until you are back in. Signing in as someone else ends the recording.</p>
        </>
      ) : (
        <>
          <Button icon={Mic} busy={start.isPending} onClick={() => start.mutate()}>
            Record now, send later
          </Button>
          <p>{CONSENT_REMINDER}</p>
          <ErrorNotice error={start.error} />
        </>
      )}
    </div>
  );
}
