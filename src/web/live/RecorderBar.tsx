import type { ReactElement } from 'react';
import { useStore } from '../lib/store.ts';
import { outbox } from '../outbox/outbox.ts';
import { type ActiveRecording, activeRecording } from '../recorder/recorder.ts';
import { Notice } from '../ui/Notice.tsx';
import { CaptureWarnings } from './CaptureWarnings.tsx';
import { CompanionBar } from './CompanionBar.tsx';
import { Controls } from './Controls.tsx';
import { DeliveryWarnings } from './DeliveryWarnings.tsx';
import { Leftover } from './Leftover.tsx';
import styles from './RecorderBar.module.css';

function RecordingWarnings({ active: { capture, meeting } }: { active: ActiveRecording }): ReactElement {
  const { isStalled } = useStore(capture.state);
  return (
    <>
      {isStalled && (
        <Notice tone="danger">
          The browser has stopped listening. Press anywhere on this page to go on recording.
        </Notice>
      )}
      <CaptureWarnings capture={capture} />
      <DeliveryWarnings meeting={meeting} />
    </>
  );
}

/** Above every screen: the recording that is on, and whatever needs the user's attention. */
export function RecorderBar(): ReactElement {
  const current = useStore(activeRecording);
  const leftovers = useStore(outbox).filter(({ meeting }) => meeting !== current?.meeting);
  return (
    <div className={styles.bar}>
      {current && <Controls active={current} />}
      {current && <RecordingWarnings active={current} />}
      <CompanionBar />
      {leftovers.map((outgoing) => (
        <Leftover key={outgoing.meeting.key} outgoing={outgoing} />
      ))}
    </div>
  );
}
