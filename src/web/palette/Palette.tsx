import { type ReactElement, useEffect, useState } from 'react';
import { isDialogOpen } from '../ui/Dialog.tsx';
import { PaletteDialog } from './PaletteDialog.tsx';

export function Palette(): ReactElement | null {
  const [isOpen, setOpen] = useState(false);

  useEffect(() => {
    function onKeyDown(event: KeyboardEvent): void {
      const isChord = (event.ctrlKey || event.metaKey) && !event.altKey && !event.shiftKey;
      // Autofill sends key events that have no key.
      if (!isChord || event.key?.toLowerCase() !== 'k') return;
      event.preventDefault();
      if (!event.repeat) setOpen(!isDialogOpen());
    }
    addEventListener('keydown', onKeyDown);
    return () => removeEventListener('keydown', onKeyDown);
  }, []);

  return isOpen ? <PaletteDialog onClose={() => setOpen(false)} /> : null;
}
