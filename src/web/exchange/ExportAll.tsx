import type { ReactElement } from 'react';

export function ExportAll(): ReactElement | null {
  return null;
}
