import { Mic, Pause, Square } from 'lucide-react';
import type { ReactElement } from 'react';
import { Link, useMatch } from 'react-router';
import { formatClock } from '../../formats/clock.ts';
import { useStore } from '../lib/store.ts';
import { secondsRecorded } from '../outbox/held-meeting.ts';
import { type ActiveRecording, stopRecording, togglePause } from '../recorder/recorder.ts';
import { Button } from '../ui/Button.tsx';
import styles from './Controls.module.css';

interface ControlsViewProps {
  label: string;
  phase: ActiveRecording['phase'];
  seconds: number;
  onTogglePause(): void;
  onStop(): void;
}

/** That a recording is on, for how long, and how to pause or stop it. */
export function ControlsView({ label, phase, seconds, onTogglePause, onStop }: ControlsViewProps): ReactElement {
  const isPaused = phase === 'paused';
  return (
    <section className={styles.controls} aria-label={label} data-phase={phase}>
      <Link to="/record" className={styles.status} aria-current={useMatch('/record') ? 'page' : undefined}>
        <span className={styles.dot} />
        <span role="status">{isPaused ? 'Paused' : 'Recording'}</span>
        <span role="timer">{formatClock(seconds)}</span>
      </Link>
      <Button icon={isPaused ? Mic : Pause} onClick={onTogglePause}>
        {isPaused ? 'Resume' : 'Pause'}
      </Button>
      <Button variant="primary" icon={Square} busy={phase === 'stopping'} onClick={onStop}>
        Stop
      </Button>
    </section>
  );
}

/** For this tab's own recording. */
export function Controls({ active: { meeting, phase } }: { active: ActiveRecording }): ReactElement {
  const seconds = secondsRecorded(useStore(meeting.manifest));
  return (
    <ControlsView label="Recorder" phase={phase} seconds={seconds} onTogglePause={togglePause} onStop={stopRecording} />
  );
}
