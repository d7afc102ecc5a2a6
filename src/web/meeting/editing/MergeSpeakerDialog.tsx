import type { ReactElement } from 'react';
import type { Segment, Speaker } from '../../../protocol/transcripts.ts';
import { FormDialog } from '../../forms/FormDialog.tsx';
import { SelectField } from '../../ui/Field.tsx';
import { reassign } from './edits.ts';
import type { History } from './useHistory.ts';

interface MergeSpeakerDialogProps {
  speaker: Speaker;
  speakers: Speaker[];
  segments: Segment[];
  correct: History['correct'];
  onClose(): void;
}

export function MergeSpeakerDialog(props: MergeSpeakerDialogProps): ReactElement {
  const { speaker, speakers, segments, correct, onClose } = props;
  const own = segments.filter(({ speaker_id }) => speaker_id === speaker.id);
  const others = speakers.filter(({ id }) => id !== speaker.id);
  return (
    <FormDialog
      title={`Merge ${speaker.name}`}
      description="For one person who was taken for two. All of these words go to the speaker you choose."
      submitLabel="Merge"
      action={(field) => correct({ edits: own.map((one) => reassign(one, Number(field('into')))) }).then(onClose)}
      onClose={onClose}
    >
      <SelectField label="Is the same person as" name="into" choices={others.map(({ id, name }) => [id, name])} />
    </FormDialog>
  );
}
