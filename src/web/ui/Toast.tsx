import { X } from 'lucide-react';
import type { ReactElement } from 'react';
import { messageOf } from '../api/errors.ts';
import { createStore, useStore } from '../lib/store.ts';
import { Button } from './Button.tsx';
import styles from './Toast.module.css';

const VISIBLE_MS = 10_000;

interface Message {
  text: string;
  role: 'status' | 'alert';
  undo?(): Promise<unknown>;
}

const message = createStore<Message | null>(null);
let timer: number | undefined;

function show(next: Message): void {
  message.set(next);
  clearTimeout(timer);
  timer = setTimeout(() => message.set(null), VISIBLE_MS);
}

export function toast(text: string, role: Message['role'] = 'status'): void {
  show({ text, role });
}

export function toastWithUndo(text: string, undo: () => Promise<unknown>): void {
  show({ text, role: 'status', undo });
}

/** For a failure that has no place of its own on the screen. */
export function toastError(error: unknown): void {
  toast(messageOf(error), 'alert');
}

export function Toast(): ReactElement | null {
  const shown = useStore(message);
  if (shown === null) return null;
  function undo(): void {
    message.set(null);
    shown?.undo?.().catch(toastError);
  }

  return (
    <div className={styles.toast} role={shown.role}>
      <p>{shown.text}</p>
      {shown.undo && <Button onClick={undo}>Undo</Button>}
      <Button variant="quiet" icon={X} aria-label="Dismiss" onClick={() => message.set(null)} />
    </div>
  );
}
