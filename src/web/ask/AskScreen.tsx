import type { ReactElement } from 'react';

export function AskScreen(): ReactElement | null {
  return null;
}
