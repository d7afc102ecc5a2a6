import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactElement, ReactNode } from 'react';
import { LoadError } from './EmptyState.tsx';
import styles from './Section.module.css';
import { Skeleton } from './Skeleton.tsx';

interface SectionProps {
  title: string;
  description?: string;
  actions?: ReactNode;
  children: ReactNode;
}

export function Section({ title, description, actions, children }: SectionProps): ReactElement {
  return (
    <section className={styles.section} aria-label={title}>
      <header className={styles.header}>
        <div className={styles.heading}>
          <h2>{title}</h2>
          {description && <p>{description}</p>}
        </div>
        {actions && <div className={styles.controls}>{actions}</div>}
      </header>
      <div className={styles.card}>{children}</div>
    </section>
  );
}

interface SettingProps {
  name: string;
  badge?: string | false;
  description: ReactNode;
  children?: ReactNode;
}

export function Setting({ name, badge, description, children }: SettingProps): ReactElement {
  return (
    <div className={styles.setting}>
      <div className={styles.text}>
        <bdi>{name}</bdi>
        {badge && <span className={styles.badge}>{badge}</span>}
        <p>{description}</p>
      </div>
      {children && <div className={styles.controls}>{children}</div>}
    </div>
  );
}

export function NoRows({ children }: { children: string }): ReactElement {
  return <p className={styles.none}>{children}</p>;
}

interface LoadedProps<T> {
  query: UseQueryResult<T>;
  /** What is loading, such as "your devices". */
  subject: string;
  children(data: T): ReactNode;
}

export function Loaded<T>({ query, subject, children }: LoadedProps<T>): ReactNode {
  if (query.data !== undefined) return children(query.data);
  if (query.isError) return <LoadError title={`Could not load ${subject}`} query={query} />;
  return (
    <div className={styles.loading}>
      <Skeleton label={`Loading ${subject}`} />
    </div>
  );
}
