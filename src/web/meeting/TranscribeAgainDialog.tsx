import type { ReactElement } from 'react';
import { AUTOMATIC } from '../../protocol/model-names.ts';
import type { Recording } from '../../protocol/recordings.ts';
import { useLanguageSettings } from '../api/models.ts';
import { transcribeAgain } from '../api/recordings.ts';
import type { FieldReader } from '../forms/Form.tsx';
import { FormDialog } from '../forms/FormDialog.tsx';
import { SelectField } from '../ui/Field.tsx';
import { Loaded } from '../ui/Section.tsx';
import { meetingLanguageChoices } from '../wording/languages.ts';
import { AudioLeavesNotice } from '../wording/TranscriptionNotices.tsx';

interface TranscribeAgainDialogProps {
  recording: Recording;
  onClose(): void;
}

export function TranscribeAgainDialog({ recording, onClose }: TranscribeAgainDialogProps): ReactElement {
  const { id, stated_language, is_other_language } = recording;
  const what = recording.is_transcript_imported
    ? 'The models that are now in use read the audio, and their words replace the imported ones.'
    : 'The models that are now in use read the audio anew.';
  const settings = useLanguageSettings();

  async function start(field: FieldReader): Promise<void> {
    await transcribeAgain(id, settings.data ? field('language') || null : stated_language);
    onClose();
  }

  return (
    <FormDialog
      title="Transcribe this meeting again?"
      description={`${what} Names and corrected passages stay as they are.`}
      submitLabel="Transcribe again"
      action={start}
      onClose={onClose}
    >
      <Loaded query={settings} subject="the languages">
        {(languages) => (
          <SelectField
            label="Language"
            name="language"
            hint={languages.is_english_only && 'The model in use knows only English.'}
            choices={meetingLanguageChoices(languages)}
            defaultValue={stated_language ?? (is_other_language ? AUTOMATIC : '')}
          />
        )}
      </Loaded>
      <AudioLeavesNotice />
    </FormDialog>
  );
}
