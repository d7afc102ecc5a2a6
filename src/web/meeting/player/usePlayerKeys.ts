import { useEffect, useEffectEvent } from 'react';
import { isShortcut, isWithin } from '../../ui/keyboard.ts';
import { useKeys } from '../useKeys.ts';
import type { Player } from './usePlayer.ts';

export const SKIP_SECONDS = 10;
export const STEP_SECONDS = 5;
export const RATES = [0.75, 1, 1.25, 1.5, 1.75, 2];
const MOVES: Record<string, number> = {
  j: -SKIP_SECONDS,
  l: SKIP_SECONDS,
  ArrowLeft: -STEP_SECONDS,
  ArrowRight: STEP_SECONDS,
};

export function usePlayerKeys(player: Player): void {
  const changeRate = (by: number): void => player.setRate(RATES[RATES.indexOf(player.rate) + by] ?? player.rate);
  useKeys({ '<': () => changeRate(-1), '>': () => changeRate(1) });

  const onKeyDown = useEffectEvent((event: KeyboardEvent): void => {
    // Shift with an arrow extends a selection, and Space on a button presses it.
    if (!isShortcut(event) || event.shiftKey) return;
    const move = MOVES[event.key];
    if (move) player.seek(player.time + move);
    else if (event.key === 'k' || (event.key === ' ' && !isWithin(event, 'button'))) player.toggle();
    else return;
    event.preventDefault();
  });

  useEffect(() => {
    addEventListener('keydown', onKeyDown);
    return () => removeEventListener('keydown', onKeyDown);
  }, []);
}
