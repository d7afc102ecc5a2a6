import type { ReactElement } from 'react';
import { PCM_BYTES_PER_SECOND } from '../../protocol/limits.ts';
import { useStore } from '../lib/store.ts';
import { NotePad } from '../notes/NotePad.tsx';
import type { HeldMeeting } from '../outbox/held-meeting.ts';
import { draftIn, editNote, typeNote } from './edits.ts';

export function NoteTaker({ meeting }: { meeting: HeldMeeting }): ReactElement {
  const { notes, base } = useStore(meeting.manifest);
  const draft = draftIn(notes);
  const written = notes
    .filter((note) => note !== draft && note.text !== '')
    .map((note) => ({ ...note, at: Math.max(0, note.at - base / PCM_BYTES_PER_SECOND) }));

  return (
    <NotePad
      draft={draft?.text ?? ''}
      notes={written}
      onType={(text) => typeNote(meeting, text)}
      onSubmit={() => draft && editNote(meeting, draft.id, draft.text.trim())}
      change={({ id, text }) => editNote(meeting, id, text)}
    />
  );
}
