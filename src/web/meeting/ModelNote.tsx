import type { ReactElement } from 'react';
import { BUILT_IN_RECOGNISER } from '../../protocol/model-names.ts';
import type { Recording } from '../../protocol/recordings.ts';
import { redoRecording } from '../api/recordings.ts';
import { MODEL_LIMITS } from '../limits-text.ts';
import { ConfirmDialog } from '../ui/ConfirmDialog.tsx';
import { useDialogSlot } from '../ui/Dialog.tsx';
import { joinFacts } from '../ui/format.ts';
import styles from './ModelNote.module.css';

const LANGUAGES = new Intl.DisplayNames(['en'], { type: 'language' });

/** Says what made the transcript, and offers to make it again. */
export function ModelNote({ recording }: { recording: Recording }): ReactElement | null {
  const { id, model, language, role, is_text_only } = recording;
  const dialog = useDialogSlot();
  if (model === null) return null;
  const confirmation = (
    <ConfirmDialog
      title="Transcribe this meeting again?"
      confirmLabel="Transcribe again"
      action={async () => void (await redoRecording(id, 'reprocess'))}
      onClose={dialog.close}
    >
      The models that are now in use read the audio anew. Names and corrected passages stay as they are.
    </ConfirmDialog>
  );
  return (
    <div className={styles.note}>
      <p>
        {model === BUILT_IN_RECOGNISER
          ? MODEL_LIMITS
          : joinFacts(language && LANGUAGES.of(language), `Transcribed by ${model}`)}
      </p>
      {role === 'owner' && !is_text_only && (
        <button type="button" onClick={() => dialog.open(confirmation)}>
          Transcribe again…
        </button>
      )}
      {dialog.element}
    </div>
  );
}
