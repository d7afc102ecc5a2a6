import type { ReactElement } from 'react';
import type { Capture, CaptureState } from '../capture/capture.ts';
import { DEFAULT_MICROPHONE } from '../capture/devices.ts';
import { useStore } from '../lib/store.ts';
import { Button } from '../ui/Button.tsx';
import { Notice } from '../ui/Notice.tsx';

const SHARING_WARNINGS: Partial<Record<CaptureState['sharing'], string>> = {
  refused: 'Nothing was shared, so only your microphone is recorded.',
  'without-audio': 'That was shared without its sound. Choose a tab or a whole screen, and turn on “Share audio”.',
  ended: 'Sharing has ended, so the other side of the call is not being recorded.',
};

const SILENCE_WARNINGS = {
  mic: 'Your microphone is silent. Check that it is the right one, and not muted.',
  system: 'The shared audio is silent. Check that you shared the tab or screen with the call.',
};

export function CaptureWarnings({ capture }: { capture: Capture }): ReactElement {
  const { microphone, microphoneFault, sharing, silent } = useStore(capture.state);
  const sharingWarning = SHARING_WARNINGS[sharing];
  const reopen = (): Promise<void> => capture.chooseMicrophone(DEFAULT_MICROPHONE);
  const shareAgain = (
    <>
      <Button onClick={() => capture.share()}>Share again</Button>
      <Button onClick={() => capture.stopSharing()}>Microphone only</Button>
    </>
  );
  return (
    <>
      {microphone === 'failed' && (
        <Notice tone="danger" actions={<Button onClick={reopen}>Try again</Button>}>
          {microphoneFault}
        </Notice>
      )}
      {microphone === 'replaced' && (
        <Notice tone="warning" actions={<Button onClick={reopen}>Keep this one</Button>}>
          Your microphone went away, so the default one is in use.
        </Notice>
      )}
      {sharingWarning && (
        <Notice tone="warning" actions={shareAgain}>
          {sharingWarning}
        </Notice>
      )}
      {silent.map((track) => (
        <Notice key={track} tone="warning">
          {SILENCE_WARNINGS[track]}
        </Notice>
      ))}
    </>
  );
}
