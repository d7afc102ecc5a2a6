import { useMutation } from '@tanstack/react-query';
import type { ReactElement, ReactNode } from 'react';
import { Button } from './Button.tsx';
import styles from './Dialog.module.css';
import { Dialog } from './Dialog.tsx';
import { ErrorNotice } from './Notice.tsx';

interface ConfirmDialogProps {
  title: string;
  confirmLabel: string;
  action(): Promise<unknown>;
  onClose(): void;
  children: ReactNode;
}

export function ConfirmDialog({ title, confirmLabel, action, onClose, children }: ConfirmDialogProps): ReactElement {
  const confirm = useMutation({ mutationFn: action, onSuccess: onClose });
  return (
    <Dialog title={title} description={children} onDismiss={onClose}>
      <ErrorNotice error={confirm.error} />
      <div className={styles.buttons}>
        <Button onClick={onClose}>Cancel</Button>
        <Button variant="primary" busy={confirm.isPending} onClick={() => confirm.mutate()}>
          {confirmLabel}
        </Button>
      </div>
    </Dialog>
  );
}
