import type { UpdateRecording } from '../../protocol/recordings.ts';
import type { RecordingRow } from '../platform/tables.ts';
import { changeRecording } from '../recordings/change.ts';
import { refuseIfChanged } from '../recordings/previous-values.ts';
import { replaceTags } from '../recordings/tags.ts';
import { indexTitle } from '../search-index/entries.ts';
import type { Services } from '../services.ts';
import { confirmCount } from '../transcripts/speaker-count.ts';

export function updateRecording(
  services: Services,
  recording: RecordingRow,
  { title, shared_microphone, held_at, tags, confirmed_speakers, previous }: UpdateRecording,
): Promise<void> {
  return changeRecording(services, recording, async (tx, current) => {
    const { id } = current;
    if (previous) await refuseIfChanged(tx, current, previous);
    const update = tx.updateTable('recordings').where('id', '=', id);
    if (shared_microphone !== undefined) await update.set({ shared_microphone: shared_microphone ? 1 : 0 }).execute();
    if (held_at) await update.set({ held_at: Date.parse(held_at), date_source: 'user' }).execute();
    if (confirmed_speakers !== undefined) await confirmCount(tx, current, confirmed_speakers);
    if (tags) await replaceTags(tx, id, tags);
    if (title === undefined) return;
    await update.set({ title }).execute();
    await indexTitle(tx, id, title);
  });
}
