import { Check, Users, X } from 'lucide-react';
import type { ReactElement } from 'react';
import { MAX_NAME_LENGTH } from '../../protocol/limits.ts';
import type { Recording } from '../../protocol/recordings.ts';
import type { Speaker } from '../../protocol/transcripts.ts';
import { renameSpeaker } from '../api/recordings.ts';
import { Button } from '../ui/Button.tsx';
import { useDialogSlot } from '../ui/Dialog.tsx';
import { EditableText } from '../ui/EditableText.tsx';
import { formatDuration } from '../ui/format.ts';
import { speakerColour } from '../ui/speaker-colour.ts';
import { toastError } from '../ui/Toast.tsx';
import { RegroupDialog } from './RegroupDialog.tsx';
import styles from './Speakers.module.css';

function SpeakerRow({ recording, speaker }: { recording: Recording; speaker: Speaker }): ReactElement {
  const { id, name, is_suggested, talk_seconds } = speaker;
  const total = recording.speakers.reduce((sum, one) => sum + one.talk_seconds, 0) || 1;
  const share = `${Math.round((100 * talk_seconds) / total)}%`;
  const rename = (text: string | null): Promise<Recording> => renameSpeaker(recording.id, id, text);
  return (
    <li className={styles.speaker} data-colour={speakerColour(id)}>
      <div className={styles.name}>
        <EditableText label="Speaker’s name" value={name} maxLength={MAX_NAME_LENGTH} save={rename} />
      </div>
      <span className={styles.share} title={`${share} of the talking`}>
        {formatDuration(talk_seconds)}
      </span>
      <div className={styles.bar}>
        <div style={{ width: share }} />
      </div>
      {is_suggested && (
        <div className={styles.suggestion}>
          <span>Recognised by voice</span>
          <Button
            variant="quiet"
            icon={Check}
            aria-label={`Yes, this is ${name}`}
            onClick={() => rename(name).catch(toastError)}
          />
          <Button
            variant="quiet"
            icon={X}
            aria-label={`No, this is not ${name}`}
            onClick={() => rename(null).catch(toastError)}
          />
        </div>
      )}
    </li>
  );
}

export function Speakers({ recording }: { recording: Recording }): ReactElement {
  const dialog = useDialogSlot();
  return (
    <aside className={styles.panel} aria-label="Speakers">
      <h2 className={styles.heading}>Speakers</h2>
      <ul className={styles.list}>
        {recording.speakers.map((speaker) => (
          <SpeakerRow key={speaker.id} recording={recording} speaker={speaker} />
        ))}
      </ul>
      <div>
        <Button
          icon={Users}
          onClick={() => dialog.open(<RegroupDialog recording={recording} onClose={dialog.close} />)}
        >
          How many people spoke?
        </Button>
      </div>
      {dialog.element}
    </aside>
  );
}
