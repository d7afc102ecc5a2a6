import { useEffect, useEffectEvent, useRef, useState } from 'react';
import { hasSelectedText } from './ParagraphView.tsx';
import { reveal } from './reveal.ts';

const OWN_SCROLL_MS = 1000;

interface Following {
  isFollowing: boolean;
  resume(): void;
}

function isBusyWithText(): boolean {
  return (
    hasSelectedText() || document.activeElement?.matches('input:not([type="range"]), textarea, [role^="menu"]') === true
  );
}

/** Keeps the current segment, known by its start, in view until the user scrolls, and again from their next jump. */
export function useFollowing(start: number | undefined, jumps: number, bringIntoPage: () => void): Following {
  const [leftAtJump, setLeftAtJump] = useState<number | null>(null);
  const ownScrollUntil = useRef(0);
  const shownJump = useRef(0);
  const isFollowing = leftAtJump !== jumps;

  const follow = useEffectEvent((): void => {
    if (reveal('span[aria-current]', bringIntoPage)) ownScrollUntil.current = performance.now() + OWN_SCROLL_MS;
  });

  useEffect(() => {
    if (start === undefined) return;
    if (shownJump.current !== jumps || (isFollowing && !isBusyWithText())) follow();
    shownJump.current = jumps;
  }, [start, jumps, isFollowing]);

  useEffect(() => {
    const listening = new AbortController();
    const options = { signal: listening.signal, passive: true };
    const leave = (): void => setLeftAtJump(jumps);
    addEventListener('wheel', leave, options);
    addEventListener('touchmove', (event) => event.target instanceof HTMLInputElement || leave(), options);
    // The scroll bar and the keyboard show only as scrolling that this hook did not ask for.
    addEventListener('scroll', () => performance.now() > ownScrollUntil.current && leave(), options);
    return () => listening.abort();
  }, [jumps]);

  return { isFollowing, resume: () => setLeftAtJump(null) };
}
