import { Upload } from 'lucide-react';
import { type ReactElement, useEffect, useState } from 'react';
import { useTranscriptionStatus } from '../api/models.ts';
import { EmptyState } from '../ui/EmptyState.tsx';
import { IMPORT_LIMITS } from '../wording/limits.ts';
import { transcriptionCaveat } from '../wording/TranscriptionNotices.tsx';
import styles from './DropTarget.module.css';
import { fromDrop } from './picked-files.ts';
import { passOver } from './report.ts';
import { useImport } from './useImport.ts';

const DRAG_EVENTS = ['dragenter', 'dragover', 'dragleave', 'drop'] as const;

/** Takes files dropped anywhere on the window. */
export function DropTarget(): ReactElement | null {
  // Entering a child comes before leaving its parent, so only a count tells whether the drag is still inside.
  const [depth, setDepth] = useState(0);
  const startImport = useImport();
  const status = useTranscriptionStatus();

  useEffect(() => {
    async function importDropped(dropped: DataTransfer): Promise<void> {
      const { files, unreadable } = await fromDrop(dropped);
      await startImport(files, 'dropped');
      passOver('unreadable', unreadable);
    }
    function onDrag(event: DragEvent): void {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      if (event.type === 'dragenter') setDepth((count) => count + 1);
      if (event.type === 'dragleave') setDepth((count) => Math.max(0, count - 1));
      if (event.type === 'drop') {
        setDepth(0);
        void importDropped(event.dataTransfer);
      }
    }
    const listening = new AbortController();
    for (const type of DRAG_EVENTS) addEventListener(type, onDrag, { signal: listening.signal });
    return () => listening.abort();
  }, [startImport]);

  if (depth === 0) return null;
  return (
    <div className={styles.overlay}>
      <EmptyState icon={Upload} title="Drop to import">
        {IMPORT_LIMITS} {status && transcriptionCaveat(status)}
      </EmptyState>
    </div>
  );
}
