import type { ReactElement } from 'react';
import type { Recording } from '../../protocol/recordings.ts';
import { addedAudioActivity } from '../library/activity.ts';
import { NextStep } from '../library/NextStep.tsx';
import { joinFacts } from '../ui/format.ts';
import { Notice } from '../ui/Notice.tsx';
import { ProgressBar } from '../ui/ProgressBar.tsx';
import { useUpload } from '../uploads/uploads.ts';
import styles from './AddedAudio.module.css';

/** Says how far audio has come that is being added to a transcript. */
export function AddedAudio({ recording }: { recording: Recording }): ReactElement | null {
  const upload = useUpload(recording.id);
  const activity = addedAudioActivity(recording, upload);
  if (!activity) return null;
  const text = joinFacts(activity.title, activity.detail);
  const next = <NextStep recording={recording} upload={upload} />;
  if (activity.kind !== 'working') {
    return (
      <Notice tone={activity.kind === 'failed' ? 'danger' : 'warning'} actions={next}>
        {text}
      </Notice>
    );
  }
  return (
    <div className={styles.working}>
      <div>
        <p>{text}</p>
        <ProgressBar label={activity.title} fraction={activity.fraction} />
      </div>
      {next}
    </div>
  );
}
