import type { ReactElement } from 'react';
import type { Recording } from '../../protocol/recordings.ts';
import { describeProgress } from '../library/activity.ts';
import { joinFacts } from '../ui/format.ts';
import { ProgressBar } from '../ui/ProgressBar.tsx';
import styles from './Improving.module.css';

const TITLE = 'A better transcript is on its way';

export function Improving({ recording }: { recording: Recording }): ReactElement {
  return (
    <div className={styles.improving}>
      <p>
        {joinFacts(TITLE, describeProgress(recording))}.
        {recording.role !== 'viewer' && ' Names and corrections that you make meanwhile are kept.'}
      </p>
      <ProgressBar label={TITLE} fraction={recording.progress?.fraction ?? null} />
    </div>
  );
}
