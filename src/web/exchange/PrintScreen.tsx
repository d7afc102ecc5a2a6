import type { ReactElement } from 'react';

export function PrintScreen(): ReactElement | null {
  return null;
}
