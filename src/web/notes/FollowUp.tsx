import { Mail } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { Button } from '../ui/Button.tsx';
import { CopyButton } from '../ui/CopyButton.tsx';
import { Dialog, useDialogSlot } from '../ui/Dialog.tsx';
import styles from './Lines.module.css';

function FollowUpDialog({ message, onClose }: { message: string; onClose(): void }): ReactElement {
  const [text, setText] = useState(message);
  return (
    <Dialog
      title="Follow-up message"
      description="Check it, and copy it into a mail or a chat. Changes here are not saved."
      onDismiss={onClose}
      isWide
    >
      <textarea
        className={styles.wording}
        aria-label="Message"
        dir="auto"
        rows={14}
        value={text}
        onChange={({ target }) => setText(target.value)}
      />
      <div className={styles.buttons}>
        <Button variant="quiet" onClick={onClose}>
          Close
        </Button>
        <CopyButton text={text} />
      </div>
    </Dialog>
  );
}

export function FollowUp({ message }: { message: string }): ReactElement {
  const dialog = useDialogSlot();
  return (
    <div>
      <Button icon={Mail} onClick={() => dialog.open(<FollowUpDialog message={message} onClose={dialog.close} />)}>
        Follow-up message
      </Button>
      {dialog.element}
    </div>
  );
}
