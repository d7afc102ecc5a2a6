import type { ReactElement } from 'react';
import { hasTranscript } from '../../protocol/has-transcript.ts';
import { BUILT_IN_RECOGNISER } from '../../protocol/model-names.ts';
import type { Recording } from '../../protocol/recordings.ts';
import { useDialogSlot } from '../ui/Dialog.tsx';
import { joinFacts } from '../ui/format.ts';
import { languageName } from '../wording/languages.ts';
import { MODEL_LIMITS } from '../wording/limits.ts';
import styles from './ModelNotice.module.css';
import { TranscribeAgainDialog } from './TranscribeAgainDialog.tsx';

function describeMaker({ model, language }: Recording): string {
  if (model === null) return 'Imported from a transcript file.';
  if (model === BUILT_IN_RECOGNISER) return MODEL_LIMITS;
  return joinFacts(language && languageName(language), `Transcribed by ${model}`);
}

/** Says what made the transcript, and offers to make it again. */
export function ModelNotice({ recording }: { recording: Recording }): ReactElement | null {
  const { role, is_text_only } = recording;
  const dialog = useDialogSlot();
  if (!hasTranscript(recording)) return null;
  const confirmation = <TranscribeAgainDialog recording={recording} onClose={dialog.close} />;
  return (
    <div className={styles.note}>
      <p>{describeMaker(recording)}</p>
      {role === 'owner' && !is_text_only && (
        <button type="button" onClick={() => dialog.open(confirmation)}>
          Transcribe again…
        </button>
      )}
      {dialog.element}
    </div>
  );
}
