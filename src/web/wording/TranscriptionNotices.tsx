import type { ReactElement } from 'react';
import type { TranscriptionStatus } from '../../protocol/models.ts';
import { useTranscriptionStatus } from '../api/models.ts';
import { Notice } from '../ui/Notice.tsx';
import { MODEL_LIMITS } from './limits.ts';
import styles from './TranscriptionNotices.module.css';

/** What someone should know before they hand over a meeting. */
export function transcriptionCaveat({ audio_sent_to, is_built_in }: TranscriptionStatus): string | null {
  if (audio_sent_to) return `Audio leaves this server: an admin has chosen ${audio_sent_to} to transcribe it.`;
  return is_built_in ? MODEL_LIMITS : null;
}

export function AudioLeavesNotice({ className }: { className?: string }): ReactElement | null {
  const status = useTranscriptionStatus();
  if (!status?.audio_sent_to) return null;
  return (
    <div className={className}>
      <Notice tone="warning">{transcriptionCaveat(status)}</Notice>
    </div>
  );
}

export function ModelLimits(): ReactElement | null {
  return useTranscriptionStatus()?.is_built_in ? <p className={styles.limits}>{MODEL_LIMITS}</p> : null;
}
