import type { ReactElement } from 'react';
import type { PanelProps } from '../notes/NotesPanel.tsx';
import { Asking } from './Asking.tsx';

export function AskPanel({ recording: { id }, seek }: PanelProps): ReactElement {
  return <Asking key={id} recordingId={id} example="What about the budget?" seek={seek} />;
}
