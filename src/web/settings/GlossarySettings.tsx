import type { ReactElement } from 'react';

export function GlossarySettings(): ReactElement | null {
  return null;
}
