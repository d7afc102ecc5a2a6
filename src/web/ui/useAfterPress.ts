import { useEffect, useRef } from 'react';

/**
 * Gives a function that puts work off while a mouse button is down. It is for work that moves the page, which would
 * pull the target from under the pointer before the click is complete.
 */
export function useAfterPress(isWatching: boolean): (work: () => void) => void {
  const isPressed = useRef(false);

  useEffect(() => {
    if (!isWatching) return;
    const ended = new AbortController();
    function note({ type }: MouseEvent): void {
      isPressed.current = type === 'mousedown';
    }
    addEventListener('mousedown', note, { capture: true, signal: ended.signal });
    addEventListener('mouseup', note, { capture: true, signal: ended.signal });
    return () => {
      ended.abort();
      isPressed.current = false;
    };
  }, [isWatching]);

  return (work) => (isPressed.current ? addEventListener('mouseup', work, { capture: true, once: true }) : work());
}
