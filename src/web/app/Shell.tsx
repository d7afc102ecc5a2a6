import { type ReactElement, type ReactNode, Suspense, useEffect, useLayoutEffect, useRef } from 'react';
import { useLocation, useNavigate, useNavigationType } from 'react-router';
import { followServerEvents } from '../api/events.ts';
import { audioContext } from '../capture/context.ts';
import { useCompanionWatcher } from '../companion-client/connection.ts';
import { RecorderBar } from '../live/RecorderBar.tsx';
import { watchOutbox } from '../outbox/outbox.ts';
import { isShortcut } from '../ui/keyboard.ts';
import { Toast } from '../ui/Toast.tsx';
import { DropTarget } from '../uploads/DropTarget.tsx';
import { warnBeforeLosingUploads } from '../uploads/uploads.ts';
import { ErrorBoundary } from './ErrorBoundary.tsx';
import styles from './Shell.module.css';
import { Sidebar } from './Sidebar.tsx';

function useSearchShortcut(): void {
  const navigate = useNavigate();
  useEffect(() => {
    function onKeyDown(event: KeyboardEvent): void {
      if (event.key !== '/' || !isShortcut(event)) return;
      event.preventDefault();
      const field = document.querySelector<HTMLInputElement>('input[type="search"]');
      if (field) field.focus();
      else void navigate('/search');
    }
    addEventListener('keydown', onKeyDown);
    return () => removeEventListener('keydown', onKeyDown);
  }, [navigate]);
}

export function Shell({ userId, children }: { userId: string; children: ReactNode }): ReactElement {
  const main = useRef<HTMLElement>(null);
  const { pathname } = useLocation();
  const shownPath = useRef(pathname);
  const navigationType = useNavigationType();

  useEffect(followServerEvents, []);
  useEffect(warnBeforeLosingUploads, []);
  useEffect(() => watchOutbox(userId), [userId]);
  // A failure is shown, and loading tried again, when the user wants to record.
  useEffect(() => void audioContext().catch(() => {}), []);
  useCompanionWatcher(userId);
  useSearchShortcut();

  // A new screen starts at its top, for the eye and for the keyboard. Going back keeps the browser's own position.
  useLayoutEffect(() => {
    if (shownPath.current === pathname) return;
    shownPath.current = pathname;
    if (navigationType !== 'POP') scrollTo(0, 0);
    if (!main.current?.contains(document.activeElement)) main.current?.focus({ preventScroll: true });
  }, [pathname, navigationType]);

  return (
    <div className={styles.shell}>
      <Sidebar />
      <main ref={main} className={styles.main} tabIndex={-1}>
        <RecorderBar />
        {/* A screen that fails must not take the recorder's controls with it. */}
        <ErrorBoundary frame="div" resetKey={pathname}>
          <Suspense>{children}</Suspense>
        </ErrorBoundary>
      </main>
      <DropTarget />
      <Toast />
    </div>
  );
}
