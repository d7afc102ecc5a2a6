import { useMutation } from '@tanstack/react-query';
import { Pencil } from 'lucide-react';
import { type KeyboardEvent, type ReactElement, useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import { isDialogOpen } from './Dialog.tsx';
import styles from './EditableText.module.css';
import { toastError } from './Toast.tsx';

interface EditableTextProps {
  value: string;
  /** What is being edited, such as "Title". */
  label: string;
  /** What pressing it does. */
  hint?: string;
  maxLength: number;
  /** `previous` is the value that the user began from. */
  save(value: string, previous: string): Promise<unknown>;
}

/** Text that turns into a field when pressed. Enter or leaving it saves, Escape cancels, and a failure keeps the typing. */
export function EditableText({ value, label, hint = 'Rename', maxLength, save }: EditableTextProps): ReactElement {
  const [draft, setDraft] = useState<string | null>(null);
  const button = useRef<HTMLButtonElement>(null);
  const input = useRef<HTMLInputElement>(null);
  const closing = useRef(false);
  const previous = useRef(value);
  const saving = useMutation({
    mutationFn: (text: string) => save(text, previous.current),
    onSuccess: close,
    onError(error) {
      // The user has now been told, so saving again overwrites knowingly.
      previous.current = value;
      toastError(error);
    },
  });

  function open(): void {
    closing.current = false;
    previous.current = value;
    flushSync(() => setDraft(value));
    input.current?.focus();
    input.current?.select();
  }

  function close(): void {
    const hadFocus = document.activeElement === input.current;
    closing.current = true;
    flushSync(() => setDraft(null));
    if (hadFocus) button.current?.focus();
  }

  function commit(): void {
    if (closing.current || saving.isPending) return;
    const text = draft?.trim();
    if (!text || text === previous.current) close();
    else saving.mutate(text);
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.nativeEvent.isComposing || !['Enter', 'Escape'].includes(event.key)) return;
    event.preventDefault();
    if (event.key === 'Enter') commit();
    else close();
  }

  function onBlur(): void {
    // Another window or the sign-in dialog took the focus: the user has not finished typing.
    if (document.hasFocus() && !isDialogOpen()) commit();
  }

  if (draft === null) {
    return (
      <button ref={button} type="button" className={styles.text} title={hint} onClick={open}>
        <bdi>{value}</bdi>
        <Pencil aria-hidden />
      </button>
    );
  }
  return (
    <input
      ref={input}
      className={styles.input}
      dir="auto"
      aria-label={label}
      value={draft}
      maxLength={maxLength}
      readOnly={saving.isPending}
      onChange={(event) => setDraft(event.target.value)}
      onKeyDown={onKeyDown}
      onBlur={onBlur}
    />
  );
}
