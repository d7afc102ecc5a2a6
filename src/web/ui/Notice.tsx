import { CircleAlert, CircleHelp, TriangleAlert } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import styles from './Notice.module.css';

const ICONS = { danger: CircleAlert, warning: TriangleAlert, question: CircleHelp };

interface NoticeProps {
  tone: keyof typeof ICONS;
  actions?: ReactNode;
  children: ReactNode;
}

export function Notice({ tone, actions, children }: NoticeProps): ReactElement {
  const Icon = ICONS[tone];
  return (
    <div className={styles.notice} data-tone={tone} role={tone === 'danger' ? 'alert' : 'note'}>
      <Icon aria-hidden />
      <p>{children}</p>
      {actions && <div className={styles.actions}>{actions}</div>}
    </div>
  );
}

export function ErrorNotice({ error }: { error: Error | null }): ReactElement | null {
  return error && <Notice tone="danger">{error.message}</Notice>;
}
