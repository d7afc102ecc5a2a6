import type { ReactElement } from 'react';

export function ActionsScreen(): ReactElement | null {
  return null;
}
