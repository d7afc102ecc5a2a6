import type { ReactElement } from 'react';
import { Switch } from '../ui/Switch.tsx';
import styles from './Sources.module.css';

const METER_RANGE_DB = 60;

export function LevelMeter({ peak, label }: { peak: number; label: string }): ReactElement {
  const level = Math.max(0, 1 + (20 * Math.log10(peak)) / METER_RANGE_DB);
  return <meter className={styles.meter} aria-label={label} value={level} />;
}

interface RoomSwitchProps {
  hasCallAudio: boolean;
  isRoom: boolean;
  onChange(isRoom: boolean): void;
}

export function RoomSwitch({ hasCallAudio, isRoom, onChange }: RoomSwitchProps): ReactElement {
  const ifOff = hasCallAudio
    ? 'Off: all that your microphone hears is put under your name.'
    : 'Meeting in person? Turn this on, or everything said is put under your name.';
  return (
    <div className={styles.room} data-stands-out={!hasCallAudio && !isRoom}>
      <Switch
        label="Several people in this room"
        hint={isRoom ? 'The voices on your microphone are told apart when you stop.' : ifOff}
        isOn={isRoom}
        onChange={onChange}
      />
    </div>
  );
}
