import { type RefObject, useLayoutEffect } from 'react';
import { locateWords } from '../../../protocol/words.ts';
import { segmentAt, wordIndexAt } from '../segments.ts';
import type { MeetingView } from '../useMeetingView.ts';
import { rangeIn } from './word-places.ts';

/** The style sheet knows it by this name. */
const HIGHLIGHT = 'spoken-word';

/** Marks the word that is being said. A highlight changes no element, so nothing renders and a selection is left alone. */
export function useSpokenWord(
  list: RefObject<HTMLElement | null>,
  { segments, current, tidied, player }: MeetingView,
): void {
  // After every render, since any may bring the segment into the page or put marks into it.
  useLayoutEffect(() => {
    const element = list.current?.querySelector('span[aria-current]');
    if (!element || !current?.words || !('highlights' in CSS)) return;
    const { text, words = [] } = tidied.get(current) ?? current;
    // A segment of nothing but fillers is not in the page.
    if (text === '') return;
    const places = locateWords(text, words);
    let [marked, frame] = [-1, 0];

    const mark = (time: number): void => {
      const index = wordIndexAt(words, time);
      if (index === marked) return;
      marked = index;
      const place = places[index];
      CSS.highlights.set(HIGHLIGHT, place ? new Highlight(rangeIn(element, place)) : new Highlight());
    };
    // The audio reports its time about four times a second, which would skip short words.
    const follow = (): void => {
      const time = player.exactTime();
      mark(time);
      frame = requestAnimationFrame(() => {
        if ((segmentAt(segments, time) ?? current) !== current) player.catchUp();
        follow();
      });
    };
    if (player.state === 'playing') follow();
    else mark(player.time);
    return () => {
      cancelAnimationFrame(frame);
      CSS.highlights.delete(HIGHLIGHT);
    };
  });
}
