import type { ReactElement, ReactNode } from 'react';
import { Brand } from '../ui/Brand.tsx';
import { useDocumentTitle } from '../ui/Page.tsx';
import styles from './AccessCard.module.css';

interface AccessCardProps {
  title: string;
  lead: ReactNode;
  children: ReactNode;
}

/** The frame of every screen that comes before sign-in. */
export function AccessCard({ title, lead, children }: AccessCardProps): ReactElement {
  useDocumentTitle(title);
  return (
    <main className={styles.screen}>
      <Brand />
      <div className={styles.card}>
        <header>
          <h1>{title}</h1>
          <p className={styles.lead}>{lead}</p>
        </header>
        {children}
      </div>
    </main>
  );
}
