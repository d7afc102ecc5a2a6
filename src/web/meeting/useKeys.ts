import { useEffect, useEffectEvent } from 'react';
import { isDialogOpen } from '../ui/Dialog.tsx';
import { isShortcut, isWithin } from '../ui/keyboard.ts';

/** By key, such as `e`, or with Ctrl or ⌘ held, such as `Mod+z` and `Mod+Shift+z`. */
type Actions = Record<string, (() => unknown) | false | undefined>;

function nameOf(event: KeyboardEvent): string | undefined {
  if (isShortcut(event)) return event.key;
  if (!(event.ctrlKey || event.metaKey) || event.altKey || isDialogOpen()) return undefined;
  const key = event.key.toLowerCase();
  // A field has an undo of its own.
  if (key !== 'f' && isWithin(event, 'input:not([type="range"]), textarea')) return undefined;
  return `Mod+${event.shiftKey ? 'Shift+' : ''}${key}`;
}

export function useKeys(actions: Actions): void {
  const onKeyDown = useEffectEvent((event: KeyboardEvent): void => {
    const action = actions[nameOf(event) ?? ''];
    if (!action) return;
    event.preventDefault();
    action();
  });

  useEffect(() => {
    addEventListener('keydown', onKeyDown);
    return () => removeEventListener('keydown', onKeyDown);
  }, []);
}
