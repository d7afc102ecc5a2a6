import type { ReactElement, ReactNode } from 'react';
import { Button } from './Button.tsx';
import { Dialog } from './Dialog.tsx';
import styles from './ListDialog.module.css';

interface ListDialogProps {
  title: string;
  description: ReactNode;
  /** What the list is read before. With it, closing is cancelling. */
  action?: ReactNode;
  onClose(): void;
  children: ReactNode;
}

/** Rows of settings in a dialog. A question about a row goes beside it, since React would close both if it were inside. */
export function ListDialog({ title, description, action, onClose, children }: ListDialogProps): ReactElement {
  return (
    <Dialog title={title} description={description} onDismiss={onClose} isWide>
      <div className={styles.rows}>{children}</div>
      <div className={styles.buttons}>
        <Button onClick={onClose}>{action ? 'Cancel' : 'Done'}</Button>
        {action}
      </div>
    </Dialog>
  );
}
