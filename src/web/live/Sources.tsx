import { ScreenShare, ScreenShareOff } from 'lucide-react';
import type { ReactElement } from 'react';
import type { LiveTrack } from '../../protocol/recordings.ts';
import type { Capture } from '../capture/capture.ts';
import { canShareAudio, DEFAULT_MICROPHONE } from '../capture/devices.ts';
import { useStore } from '../lib/store.ts';
import { Button } from '../ui/Button.tsx';
import { type Choice, SelectField } from '../ui/Field.tsx';
import { LevelMeter, RoomSwitch } from './SoundParts.tsx';
import styles from './Sources.module.css';

function CaptureMeter({ capture, track, label }: { capture: Capture; track: LiveTrack; label: string }): ReactElement {
  return <LevelMeter peak={useStore(capture.levels)[track]} label={label} />;
}

function CallAudio({ capture, isShared }: { capture: Capture; isShared: boolean }): ReactElement {
  if (!canShareAudio()) {
    return <p>This browser cannot share a call’s sound. Play it aloud, or use Chrome or Edge on a computer.</p>;
  }
  return (
    <>
      <Button
        icon={isShared ? ScreenShareOff : ScreenShare}
        onClick={() => (isShared ? capture.stopSharing() : capture.share())}
      >
        {isShared ? 'Stop sharing' : 'Share tab or system audio'}
      </Button>
      {isShared ? (
        <CaptureMeter capture={capture} track="system" label="Call audio level" />
      ) : (
        <p>Not shared. For a call, choose its tab or your screen, with audio on. No picture is recorded.</p>
      )}
    </>
  );
}

interface SourcesProps {
  capture: Capture;
  isRoom: boolean;
  onRoomChange(isRoom: boolean): void;
}

export function Sources({ capture, isRoom, onRoomChange }: SourcesProps): ReactElement {
  const { microphones, microphoneId, microphone, sharing } = useStore(capture.state);
  const isShared = sharing === 'on';
  const choices = microphones
    .filter(({ deviceId }) => deviceId !== 'default')
    .map(({ deviceId, label }, index): Choice => [deviceId, label || `Microphone ${index + 1}`]);

  return (
    <section className={styles.sources} aria-label="Sound">
      <div className={styles.source}>
        <SelectField
          label="Microphone"
          value={microphoneId}
          choices={[[DEFAULT_MICROPHONE, 'System default'], ...choices]}
          onChange={({ target }) => capture.chooseMicrophone(target.value)}
        />
        <CaptureMeter capture={capture} track="mic" label="Microphone level" />
        {microphone === 'opening' && <p role="status">Allow the microphone when your browser asks.</p>}
      </div>
      <div className={styles.source}>
        <h2>Call audio</h2>
        <CallAudio capture={capture} isShared={isShared} />
      </div>
      <RoomSwitch hasCallAudio={isShared} isRoom={isRoom} onChange={onRoomChange} />
    </section>
  );
}
