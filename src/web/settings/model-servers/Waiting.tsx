import { type ReactElement, useEffect, useState } from 'react';
import { MAX_CHAT_TEST_MINUTES } from '../../../protocol/chat-services.ts';
import type { EndpointKind } from '../../../protocol/endpoints.ts';
import { Button } from '../../ui/Button.tsx';
import styles from './EndpointDialog.module.css';

const SLOW_AFTER_MS = 3000;

export function Waiting({ kind, onStop }: { kind: EndpointKind; onStop(): void }): ReactElement {
  const [isSlow, setSlow] = useState(false);
  useEffect(() => {
    const timer = setTimeout(setSlow, SLOW_AFTER_MS, true);
    return () => clearTimeout(timer);
  }, []);
  return (
    <div className={styles.row}>
      <p role="status">
        Waiting for the service.
        {isSlow && kind === 'chat' && (
          <small>A model can take minutes to load the first time. It has up to {MAX_CHAT_TEST_MINUTES} minutes.</small>
        )}
      </p>
      <Button onClick={onStop}>Stop</Button>
    </div>
  );
}
