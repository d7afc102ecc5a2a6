import type { ReactElement } from 'react';
import { Link } from 'react-router';
import styles from './Tags.module.css';

export function Tags({ tags }: { tags: string[] }): ReactElement | null {
  if (tags.length === 0) return null;
  return (
    <div className={styles.tags}>
      {tags.map((tag) => (
        <Link key={tag} to={`/?${new URLSearchParams({ tag })}`} title="Meetings with this tag">
          <bdi className="one-line">{tag}</bdi>
        </Link>
      ))}
    </div>
  );
}
