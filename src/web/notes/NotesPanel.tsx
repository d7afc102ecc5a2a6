import type { ReactElement } from 'react';
import type { Recording } from '../../protocol/recordings.ts';
import { MeetingNotes } from './MeetingNotes.tsx';

export function NotesPanel(props: { recording: Recording; seek(seconds: number): void }): ReactElement | null {
  return props.recording.role === 'owner' ? <MeetingNotes {...props} /> : null;
}
