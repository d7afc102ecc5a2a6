import { useMutation } from '@tanstack/react-query';
import { Check, X } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { TrackedLine } from '../../protocol/notes.ts';
import { judgeSuggestion } from '../api/notes.ts';
import { Button } from '../ui/Button.tsx';
import { toastError, toastWithUndo } from '../ui/Toast.tsx';
import { LineText } from './Line.tsx';
import styles from './Lines.module.css';

const MAX_SHOWN_AT_FIRST = 3;
const OUTCOMES = { accepted: 'Added to the notes.', dismissed: 'Suggestion dismissed.' };

interface Place {
  recordingId: string;
  seek(seconds: number): void;
}

function Suggestion({ recordingId, line, seek }: Place & { line: TrackedLine }): ReactElement {
  const judge = useMutation({
    mutationFn: (state: keyof typeof OUTCOMES) => judgeSuggestion(recordingId, line.id, state),
    onSuccess: (_notes, state) => toastWithUndo(OUTCOMES[state], () => judgeSuggestion(recordingId, line.id, 'open')),
    onError: toastError,
  });
  const give = (state: keyof typeof OUTCOMES) => (): void => {
    if (!judge.isPending) judge.mutate(state);
  };
  return (
    <li>
      <LineText recordingId={recordingId} line={line} seek={seek} />
      <Button
        variant="quiet"
        icon={Check}
        title="Accept"
        aria-label={`Accept: ${line.text}`}
        onClick={give('accepted')}
      />
      <Button
        variant="quiet"
        icon={X}
        title="Dismiss"
        aria-label={`Dismiss: ${line.text}`}
        onClick={give('dismissed')}
      />
    </li>
  );
}

export function Suggestions({ lines, ...place }: Place & { lines: TrackedLine[] }): ReactElement | null {
  const [showsAll, setShowsAll] = useState(false);
  if (lines.length === 0) return null;
  const shown = showsAll ? lines : lines.slice(0, MAX_SHOWN_AT_FIRST);
  return (
    <div className={styles.suggestions}>
      <h3>Suggested</h3>
      <ul>
        {shown.map((line) => (
          <Suggestion key={line.id} line={line} {...place} />
        ))}
      </ul>
      {lines.length > MAX_SHOWN_AT_FIRST && (
        <Button variant="quiet" onClick={() => setShowsAll(!showsAll)}>
          {showsAll ? 'Show fewer' : `Show ${lines.length - shown.length} more`}
        </Button>
      )}
    </div>
  );
}
