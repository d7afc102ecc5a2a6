import type { ReactElement, ReactNode } from 'react';
import { MAX_TITLE_LENGTH } from '../../protocol/limits.ts';
import { toOneLine } from '../../protocol/text.ts';
import { EditableText } from '../ui/EditableText.tsx';
import { useDocumentTitle } from '../ui/Page.tsx';
import styles from './LiveScreen.module.css';
import { AwaitingWords, LiveTranscript } from './LiveTranscript.tsx';

interface LiveLayoutProps {
  /** Undefined until the server has the meeting. */
  id: string | undefined;
  title: string;
  isPaused: boolean;
  rename: ((title: string) => Promise<unknown>) | undefined;
  /** What stands beside the transcript. */
  children: ReactNode;
}

export function LiveLayout({ id, title, isPaused, rename, children }: LiveLayoutProps): ReactElement {
  useDocumentTitle(`${isPaused ? 'Paused' : 'Recording'}: ${title}`);
  return (
    <div className={styles.page}>
      <h1>
        {rename ? (
          <EditableText
            label="Title"
            value={title}
            maxLength={MAX_TITLE_LENGTH}
            save={(text) => rename(toOneLine(text) || title)}
          />
        ) : (
          title
        )}
      </h1>
      <section className={styles.transcript} aria-label="Live transcript">
        {id ? <LiveTranscript id={id} /> : <AwaitingWords />}
      </section>
      <div className={styles.side}>{children}</div>
    </div>
  );
}
