import { Globe } from 'lucide-react';
import type { ReactElement } from 'react';
import { useChatStatus } from '../api/notes.ts';
import { Notice } from '../ui/Notice.tsx';
import styles from './Lines.module.css';

/** Stands by a control that sends text to the model. */
export function TextLeaves({ what }: { what: string }): ReactElement | null {
  const host = useChatStatus()?.text_sent_to;
  if (!host) return null;
  return (
    <p className={styles.aside}>
      <Globe aria-hidden />
      <span>
        {what} leave this server for <b>{host}</b>.
      </span>
    </p>
  );
}

/** For where a meeting is handed over, since its notes are then written without being asked for. */
export function TextLeavesNotice({ className }: { className?: string }): ReactElement | null {
  const host = useChatStatus()?.text_sent_to;
  if (!host) return null;
  return (
    <div className={className}>
      <Notice tone="warning">
        Text leaves this server: an admin has chosen {host} to write notes from each new transcript and what you type
        during the meeting.
      </Notice>
    </div>
  );
}
