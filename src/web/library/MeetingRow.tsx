import {
  AudioLines,
  CircleAlert,
  CircleHelp,
  CirclePause,
  type LucideIcon,
  Mic,
  RotateCw,
  TextAlignStart,
  X,
} from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import { Link } from 'react-router';
import { OTHER_LANGUAGE_ADVICE } from '../../protocol/model-names.ts';
import type { Recording } from '../../protocol/recordings.ts';
import { describeSharing } from '../sharing/describe.ts';
import { Button } from '../ui/Button.tsx';
import { formatDuration, formatMoment, formatTime, joinFacts } from '../ui/format.ts';
import { ProgressBar } from '../ui/ProgressBar.tsx';
import { dismissUpload, isActive, type Upload } from '../uploads/uploads.ts';
import { type Activity, addedAudioActivity, uploadActivity, useActivity } from './activity.ts';
import { DeleteButton } from './DeleteButton.tsx';
import styles from './MeetingRow.module.css';
import { NextStep } from './NextStep.tsx';
import { Tags } from './Tags.tsx';

const MAX_SHOWN_NAMES = 4;

export const ACTIVITY_ICONS: Record<Activity['kind'], LucideIcon> = {
  working: AudioLines,
  live: Mic,
  failed: CircleAlert,
  interrupted: CirclePause,
};

interface RowProps {
  activity: Activity | null;
  isQuestion?: boolean;
  actions: ReactNode;
  children: ReactNode;
}

export function Row({ activity, isQuestion, actions, children }: RowProps): ReactElement {
  const RestingIcon = isQuestion ? CircleHelp : TextAlignStart;
  const Icon = activity ? ACTIVITY_ICONS[activity.kind] : RestingIcon;
  return (
    <li className={styles.row} data-kind={isQuestion ? 'question' : activity?.kind}>
      <span className={styles.icon}>
        <Icon aria-hidden />
      </span>
      <div className={styles.body}>
        {children}
        {activity && <p className={styles.facts}>{joinFacts(activity.title, activity.detail)}</p>}
        {activity?.kind === 'working' && <ProgressBar label={activity.title} fraction={activity.fraction} />}
      </div>
      <div className={styles.actions}>{actions}</div>
    </li>
  );
}

/** Beside a gist, "Speaker 1" would say nothing. */
function describeSpeakers({ speakers, gist }: Recording): string | null {
  if (speakers.length === 0) return 'No speech found';
  const shown = speakers.filter(({ name }) => !gist || !/^Speaker[ _]?\d+$/i.test(name)).slice(0, MAX_SHOWN_NAMES);
  if (shown.length === 0) return null;
  // The isolates keep a right-to-left name from reordering its neighbours.
  const names = shown.map(({ name }) => `\u2068${name}\u2069`);
  return names.join(', ') + (speakers.length > shown.length ? ` and ${speakers.length - shown.length} more` : '');
}

interface MeetingRowProps {
  recording: Recording;
  upload?: Upload;
  /** For a row that stands under no heading with its day. */
  withDay?: boolean;
}

export function MeetingRow({ recording, upload, withDay }: MeetingRowProps): ReactElement {
  const { id, title, held_at, tags, duration, gist } = recording;
  const warning = recording.warning?.replace(OTHER_LANGUAGE_ADVICE, 'It does not sound like English.');
  const unfinished = useActivity(recording, upload);
  const activity = unfinished ?? addedAudioActivity(recording, upload);
  const actions = recording.role === 'owner' && (
    <>
      <NextStep recording={recording} upload={upload} />
      {(unfinished?.kind === 'failed' || unfinished?.kind === 'interrupted') && <DeleteButton recording={recording} />}
    </>
  );
  return (
    <Row activity={activity} actions={actions}>
      <Link to={`/meetings/${id}`} className={styles.title}>
        <bdi className="one-line">{title}</bdi>
      </Link>
      {!activity && gist && (
        <p className={styles.gist}>
          <bdi className="one-line">{gist}</bdi>
        </p>
      )}
      {!activity && (
        <p className={styles.facts}>
          {joinFacts(
            withDay ? formatMoment(held_at) : formatTime(held_at),
            duration !== null && formatDuration(duration),
            describeSpeakers(recording),
            describeSharing(recording),
            recording.is_improving && 'A better transcript is on its way',
          )}
        </p>
      )}
      <Tags tags={tags} />
      {warning && <p className={styles.warning}>{warning}</p>}
    </Row>
  );
}

/** A file that the server has refused, or has not answered about yet. */
export function UploadRow({ upload }: { upload: Upload }): ReactElement {
  const label = isActive(upload) ? 'Cancel' : 'Dismiss';
  const dismiss = <Button variant="quiet" icon={X} aria-label={label} onClick={() => dismissUpload(upload.id)} />;
  const retry = !isActive(upload) && upload.retry && (
    <Button icon={RotateCw} onClick={upload.retry}>
      Retry
    </Button>
  );
  return (
    <Row
      activity={uploadActivity(upload)}
      actions={
        <>
          {retry}
          {dismiss}
        </>
      }
    >
      <p className={styles.title}>
        <bdi className="one-line">{upload.file.name}</bdi>
      </p>
    </Row>
  );
}
