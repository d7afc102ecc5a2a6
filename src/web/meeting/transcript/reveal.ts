const PLAYER_HEIGHT = 130;

/** Scrolls an element of the transcript clear of the bars. `bringIntoPage` is for one so far away that it is not rendered. */
export function reveal(selector: string, bringIntoPage: () => void): boolean {
  const box = document.querySelector(selector)?.getBoundingClientRect();
  const top = document.querySelector('[data-covers-transcript]')?.getBoundingClientRect().bottom ?? 0;
  if (box && box.top >= top && box.bottom <= innerHeight - PLAYER_HEIGHT) return false;
  const isStill = matchMedia('(prefers-reduced-motion: reduce)').matches;
  if (!box || box.bottom < 0 || box.top > innerHeight) bringIntoPage();
  else scrollBy({ top: box.top - innerHeight / 3, behavior: isStill ? 'instant' : 'smooth' });
  return true;
}
