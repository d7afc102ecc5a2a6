import { useMutation, useMutationState } from '@tanstack/react-query';
import { type ReactElement, useEffect, useEffectEvent, useState } from 'react';
import type { LiveNote } from '../../protocol/live-notes.ts';
import { toOneLine } from '../../protocol/text.ts';
import { hasCode, isTransient } from '../api/errors.ts';
import { changeNote, useLiveNotes } from '../api/live-notes.ts';
import { type CompanionRecording, connection } from '../companion-client/connection.ts';
import { NotePad } from '../notes/NotePad.tsx';
import { Notice } from '../ui/Notice.tsx';
import { toastError } from '../ui/Toast.tsx';

const RETRY_MS = 2000;

function isWorthRetrying(error: unknown): boolean {
  const status = connection.get()?.status;
  const isMeetingOnItsWay = Boolean(status?.recording || status?.waiting_seconds);
  return isTransient(error) || (hasCode(error, 'not_found') && isMeetingOnItsWay);
}

/** Notes go straight to the server, in order, and wait in this tab while it is down or lacks the meeting. */
export function CompanionNotes({
  recording,
  isCreated,
}: {
  recording: CompanionRecording;
  isCreated: boolean;
}): ReactElement {
  const { id, seconds } = recording;
  const [draft, setDraft] = useState<LiveNote>();
  const saved = useLiveNotes(id, isCreated).data?.items ?? [];
  const mutationKey = ['note', id];
  const save = useMutation({
    mutationKey,
    mutationFn: (note: LiveNote) => changeNote(id, note),
    scope: { id },
    retry: (_failures, error) => isWorthRetrying(error),
    retryDelay: RETRY_MS,
    onError: toastError,
  });
  const unsent = useMutationState({ filters: { mutationKey, status: 'pending' } });
  const newest = new Map(
    [...saved, ...unsent.map(({ variables }) => variables as LiveNote)].map((note) => [note.id, note]),
  );

  function type(text: string): void {
    setDraft(text ? { id: crypto.randomUUID(), at: seconds, ...draft, text } : undefined);
  }

  function submit(): void {
    const text = toOneLine(draft?.text ?? '');
    if (draft && text) save.mutate({ ...draft, text });
    setDraft(undefined);
  }

  // Stop must not take a half-written note with it.
  const keepDraft = useEffectEvent(submit);
  useEffect(() => () => keepDraft(), []);

  return (
    <>
      <NotePad
        draft={draft?.text ?? ''}
        notes={[...newest.values()].filter(({ text }) => text !== '')}
        onType={type}
        onSubmit={submit}
        change={async (note) => save.mutate(note)}
      />
      {unsent.some(({ failureCount }) => failureCount > 0) && (
        <Notice tone="warning">Keep this tab open: a note has not reached the server yet.</Notice>
      )}
    </>
  );
}
