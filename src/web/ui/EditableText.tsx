import { useMutation } from '@tanstack/react-query';
import { Pencil } from 'lucide-react';
import {
  type FocusEvent,
  type KeyboardEvent,
  type MouseEvent,
  type ReactElement,
  type ReactNode,
  useRef,
  useState,
} from 'react';
import { flushSync } from 'react-dom';
import { isDialogOpen } from './Dialog.tsx';
import styles from './EditableText.module.css';
import { toastError } from './Toast.tsx';
import { useAfterPress } from './useAfterPress.ts';

interface EditableTextProps {
  value: string;
  /** What is being edited, such as "Title". */
  label: string;
  /** What pressing it does. */
  hint?: string;
  maxLength: number;
  /** `previous` is the value that the user began from. */
  save(value: string, previous: string): Promise<unknown>;
  /** Shown after the field while it is open. Using them is not leaving it. */
  tools?: ReactNode;
  onOpen?(): void;
}

/** Text that turns into a field when pressed. Enter or leaving it saves, Escape cancels, and a failure keeps the typing. */
export function EditableText(props: EditableTextProps): ReactElement {
  const { value, label, hint = 'Rename', maxLength, save, tools, onOpen } = props;
  const [draft, setDraft] = useState<string | null>(null);
  const button = useRef<HTMLButtonElement>(null);
  const input = useRef<HTMLInputElement>(null);
  const editor = useRef<HTMLSpanElement>(null);
  const closing = useRef(false);
  const previous = useRef(value);
  // Closing takes the tools away, and what lies below them moves up.
  const afterPress = useAfterPress(draft !== null && Boolean(tools));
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
    onOpen?.();
    flushSync(() => setDraft(value));
    input.current?.focus();
    input.current?.select();
  }

  function close(): void {
    const hadFocus = editor.current?.contains(document.activeElement);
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
    if (event.key === 'Enter' && event.target !== input.current) return;
    event.preventDefault();
    if (event.key === 'Enter') commit();
    else close();
  }

  /** A press on a tool leaves the cursor, and a phone's keyboard, where they are. */
  function onMouseDown(event: MouseEvent): void {
    if (event.target !== input.current) event.preventDefault();
  }

  function onBlur({ relatedTarget }: FocusEvent): void {
    if (editor.current?.contains(relatedTarget)) return;
    // Another window or the sign-in dialog took the focus: the user has not finished typing.
    if (document.hasFocus() && !isDialogOpen()) afterPress(commit);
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
    // biome-ignore lint/a11y/noStaticElementInteractions: it only hears the events of the controls in it.
    <span ref={editor} className={styles.editor} onKeyDown={onKeyDown} onMouseDown={onMouseDown} onBlur={onBlur}>
      <input
        ref={input}
        className={styles.input}
        dir="auto"
        aria-label={label}
        value={draft}
        maxLength={maxLength}
        readOnly={saving.isPending}
        onChange={(event) => setDraft(event.target.value)}
      />
      {tools}
    </span>
  );
}
