import type { ReactElement } from 'react';
import { Button } from '../ui/Button.tsx';
import dialogStyles from '../ui/Dialog.module.css';
import { Dialog } from '../ui/Dialog.tsx';
import { SKIP_SECONDS, STEP_SECONDS } from './player/usePlayerKeys.ts';
import styles from './ShortcutsDialog.module.css';

type Shortcut = [action: string, ...keys: string[]];

const MOD = /Mac|iPhone|iPad/.test(navigator.userAgent) ? '⌘' : 'Ctrl';

const PLAYING: Shortcut[] = [
  ['Play or pause', 'Space', 'K'],
  [`Back or forward ${SKIP_SECONDS} seconds`, 'J', 'L'],
  [`Back or forward ${STEP_SECONDS} seconds`, '←', '→'],
  ['Slower or faster', '<', '>'],
];
const READING: Shortcut[] = [
  ['Previous or next passage', 'P', 'N'],
  ['Copy a link to this moment', 'C'],
  ['Find in the transcript', 'F', `${MOD} F`],
];
const EDITING: Shortcut[] = [
  ['Edit the marked passage', 'E'],
  ['Save or cancel', 'Enter', 'Esc'],
  ['Split at the cursor', 'Shift Enter'],
  ['Undo or redo', `${MOD} Z`, `${MOD} Shift Z`],
];

interface ShortcutsDialogProps {
  canPlay: boolean;
  canEdit: boolean;
  onClose(): void;
}

export function ShortcutsDialog({ canPlay, canEdit, onClose }: ShortcutsDialogProps): ReactElement {
  const shortcuts = [...(canPlay ? PLAYING : []), ...READING, ...(canEdit ? EDITING : [])];
  return (
    <Dialog title="Keyboard shortcuts" description="Press ? in any meeting to see them." onDismiss={onClose}>
      <dl className={styles.list}>
        {shortcuts.map(([action, ...keys]) => (
          <div key={action}>
            <dt>{action}</dt>
            <dd>
              {keys.map((key) => (
                <kbd key={key}>{key}</kbd>
              ))}
            </dd>
          </div>
        ))}
      </dl>
      <div className={dialogStyles.buttons}>
        <Button onClick={onClose}>Close</Button>
      </div>
    </Dialog>
  );
}
