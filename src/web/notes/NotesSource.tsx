import { useMutation } from '@tanstack/react-query';
import { RefreshCw } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { NoteStyle, Notes } from '../../protocol/notes.ts';
import type { Recording } from '../../protocol/recordings.ts';
import { makeNotes, useChatStatus } from '../api/notes.ts';
import { useResource } from '../api/resources.ts';
import { Button } from '../ui/Button.tsx';
import { Notice } from '../ui/Notice.tsx';
import { toastError } from '../ui/Toast.tsx';
import styles from './Lines.module.css';
import { StyleFields } from './StyleFields.tsx';
import { TextLeaves } from './TextLeaves.tsx';

function describe({ status, model, error, lines }: Notes): string {
  if (status === 'writing') return 'Making the notes…';
  if (status === 'none') return 'This meeting has no notes yet.';
  if (model && error && lines.some(({ origin }) => origin === 'picked'))
    return `Partly written by ${model}, which can be wrong.`;
  return model ? `Written by ${model}, which can be wrong.` : 'Picked from the transcript’s own sentences.';
}

function StyleChoice(props: { style: NoteStyle; onChange(changes: Partial<NoteStyle>): void }): ReactElement | null {
  const templates = useResource('GET /note-templates').data?.items;
  if (!templates) return null;
  return (
    <div className={styles.choices}>
      <StyleFields templates={templates} {...props} />
    </div>
  );
}

/** Where the notes came from, and the way to make them again. */
export function NotesSource({ recording, notes }: { recording: Recording; notes: Notes }): ReactElement {
  const chat = useChatStatus();
  const [chosen, setChosen] = useState<Partial<NoteStyle>>({});
  const style = { ...notes.style, ...chosen };
  const isUnapplied = style.template_id !== notes.style.template_id || style.language !== notes.style.language;
  // The model is asked for only while the page says where the text goes.
  const make = useMutation({
    mutationFn: () => makeNotes(recording.id, Boolean(chat?.model), chosen),
    onSuccess: () => setChosen({}),
    onError: toastError,
  });
  const canMake = recording.role !== 'viewer' && recording.status === 'ready';
  const isSteered = recording.role === 'owner' && recording.source === 'live';
  return (
    <div className={styles.source}>
      <div className={styles.heading}>
        <p role="status">{describe(notes)}</p>
        {canMake && (
          <Button
            variant={isUnapplied ? 'primary' : 'secondary'}
            icon={RefreshCw}
            busy={make.isPending || notes.status === 'writing'}
            onClick={() => make.mutate()}
          >
            {notes.status === 'none' ? 'Make notes' : 'Regenerate'}
          </Button>
        )}
      </div>
      {canMake && chat?.model && (
        <StyleChoice style={style} onChange={(changes) => setChosen({ ...chosen, ...changes })} />
      )}
      {canMake && (
        <TextLeaves
          what={`To make notes, ${isSteered ? 'the transcript and your own notes' : 'the transcript’s words'}`}
        />
      )}
      {canMake && notes.error && <Notice tone="warning">{notes.error}</Notice>}
      {notes.is_stale && notes.status === 'ready' && (
        <Notice tone="warning">The transcript or its date has changed since these notes were made.</Notice>
      )}
    </div>
  );
}
