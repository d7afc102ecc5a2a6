import { Check, Merge, Users, Volume2, X } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { MAX_NAME_LENGTH } from '../../protocol/limits.ts';
import type { Recording } from '../../protocol/recordings.ts';
import type { Speaker } from '../../protocol/transcripts.ts';
import { renameSpeaker } from '../api/recordings.ts';
import { Button } from '../ui/Button.tsx';
import { useDialogSlot } from '../ui/Dialog.tsx';
import { EditableText } from '../ui/EditableText.tsx';
import { formatDuration, joinFacts } from '../ui/format.ts';
import { speakerColour } from '../ui/speaker-colour.ts';
import { toastError } from '../ui/Toast.tsx';
import { MergeSpeakerDialog } from './editing/MergeSpeakerDialog.tsx';
import { RegroupDialog } from './RegroupDialog.tsx';
import styles from './Speakers.module.css';
import type { MeetingView } from './useMeetingView.ts';
import { VoiceSample } from './voice/VoiceSample.tsx';

interface SpeakerRowProps {
  view: MeetingView;
  speaker: Speaker;
  onMerge(): void;
}

function SpeakerRow({ view, speaker, onMerge }: SpeakerRowProps): ReactElement {
  const { recording, canEdit } = view;
  const { id, name, is_suggested, talk_seconds } = speaker;
  const [isListening, setListening] = useState(false);
  const sample = recording.has_audio && <VoiceSample view={view} speaker={speaker} />;
  const total = recording.speakers.reduce((sum, one) => sum + one.talk_seconds, 0) || 1;
  const share = `${Math.round((100 * talk_seconds) / total)}%`;
  const rename = (text: string | null, previous = name): Promise<Recording> =>
    renameSpeaker(recording.id, id, text, previous);
  return (
    <li className={styles.speaker} data-colour={speakerColour(id)}>
      <div className={styles.name}>
        {canEdit ? (
          <EditableText
            label="Speaker’s name"
            value={name}
            maxLength={MAX_NAME_LENGTH}
            save={rename}
            tools={sample}
            onOpen={() => setListening(false)}
          />
        ) : (
          <bdi className="one-line">{name}</bdi>
        )}
      </div>
      <span className={styles.share}>{joinFacts(formatDuration(talk_seconds), share)}</span>
      {canEdit && recording.speakers.length > 1 && (
        <Button variant="quiet" icon={Merge} aria-label={`Merge ${name} with another speaker`} onClick={onMerge} />
      )}
      <div className={styles.bar}>
        <div style={{ width: share }} />
      </div>
      {is_suggested && (
        <div className={styles.suggestion}>
          <span>Recognised by voice</span>
          {sample && (
            <Button
              variant="quiet"
              icon={Volume2}
              aria-label={`Listen to ${name}`}
              aria-expanded={isListening}
              onClick={() => setListening(!isListening)}
            >
              Listen
            </Button>
          )}
          {canEdit && (
            <>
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
            </>
          )}
        </div>
      )}
      {is_suggested && isListening && sample}
    </li>
  );
}

export function Speakers({ view }: { view: MeetingView }): ReactElement {
  const { recording, segments, history, canEdit } = view;
  const { speakers, can_regroup, role, is_text_only } = recording;
  const dialog = useDialogSlot();
  // Without stored voices, it takes a new transcription.
  const canCount = can_regroup ? canEdit : role === 'owner' && !is_text_only;
  const merging = { speakers, segments, correct: history.correct, onClose: dialog.close };
  // Regrouping numbers the speakers anew, so earlier steps would give words to the wrong ones.
  const regrouping = <RegroupDialog recording={recording} onRegrouped={history.clear} onClose={dialog.close} />;
  return (
    <aside className={styles.panel} aria-label="Speakers">
      <h2 className={styles.heading}>Talk time</h2>
      <ul className={styles.list}>
        {speakers.map((speaker) => (
          <SpeakerRow
            key={speaker.id}
            view={view}
            speaker={speaker}
            onMerge={() => dialog.open(<MergeSpeakerDialog speaker={speaker} {...merging} />)}
          />
        ))}
      </ul>
      {canCount && (
        <div>
          <Button icon={Users} onClick={() => dialog.open(regrouping)}>
            How many people spoke?
          </Button>
        </div>
      )}
      {dialog.element}
    </aside>
  );
}
