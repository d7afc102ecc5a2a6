import type { ReactElement } from 'react';
import { Link } from 'react-router';
import { useStore } from '../lib/store.ts';
import { ProgressBar } from '../ui/ProgressBar.tsx';
import styles from './UploadSummary.module.css';
import { isActive, uploads } from './uploads.ts';

function countFiles({ length }: unknown[]): string {
  return length === 1 ? '1 file' : `${length} files`;
}

/** Keeps uploads in sight on every screen. */
export function UploadSummary(): ReactElement | null {
  const all = useStore(uploads);
  if (all.length === 0) return null;
  const active = all.filter(isActive);
  const sent = active.reduce((sum, upload) => sum + upload.sent, 0);
  const total = active.reduce((sum, upload) => sum + upload.file.size, 0);
  return (
    <Link to="/" className={styles.summary}>
      {active.length > 0 ? `Uploading ${countFiles(active)}` : `${countFiles(all)} not uploaded`}
      {total > 0 && <ProgressBar label="All uploads" fraction={sent / total} />}
    </Link>
  );
}
