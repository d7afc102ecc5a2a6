import type { ReactElement } from 'react';
import type { Recording } from '../../protocol/recordings.ts';

export function AskPanel(_props: { recording: Recording; seek(seconds: number): void }): ReactElement | null {
  return null;
}
