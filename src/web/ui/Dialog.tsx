import { type ReactElement, type ReactNode, useEffect, useId, useRef, useState } from 'react';
import styles from './Dialog.module.css';

interface DialogProps {
  title: string;
  description: ReactNode;
  /** Without it, the dialog cannot be dismissed. */
  onDismiss?(): void;
  isWide?: boolean;
  children: ReactNode;
}

/** A menu's item goes with its menu, so the menu's button stands in for it. */
function findOpener(): Element | null {
  const menuButtonId = document.activeElement?.closest('[role="menu"]')?.getAttribute('aria-labelledby');
  return menuButtonId ? document.getElementById(menuButtonId) : document.activeElement;
}

/** Open for as long as it is rendered. It is the native element, because Radix's injects a style that the CSP refuses. */
export function Dialog({ title, description, onDismiss, isWide, children }: DialogProps): ReactElement {
  const ref = useRef<HTMLDialogElement>(null);
  const titleId = useId();

  useEffect(() => {
    const opener = findOpener();
    ref.current?.showModal();
    // Start at the first field that still has to be filled in.
    ref.current?.querySelector<HTMLElement>('input:invalid')?.focus();
    return () => {
      if (opener instanceof HTMLElement) opener.focus({ preventScroll: true });
    };
  }, []);

  return (
    <dialog
      ref={ref}
      className={styles.dialog}
      aria-labelledby={titleId}
      data-wide={isWide}
      data-locked={!onDismiss}
      onClose={onDismiss ?? (() => ref.current?.showModal())}
    >
      <h2 id={titleId}>{title}</h2>
      <p className={styles.description}>{description}</p>
      {children}
    </dialog>
  );
}

export interface DialogSlot {
  element: ReactElement | null;
  open(dialog: ReactElement): void;
  close(): void;
}

/** A place for one dialog at a time. A secret that a dialog shows lives only here, and goes when it closes. */
export function useDialogSlot(): DialogSlot {
  const [element, open] = useState<ReactElement | null>(null);
  return { element, open, close: () => open(null) };
}

export function isDialogOpen(): boolean {
  return document.querySelector('dialog[open]') !== null;
}
