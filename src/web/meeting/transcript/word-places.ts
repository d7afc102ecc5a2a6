// Words get no elements of their own, which would slow scrolling. They are found in a segment's text when needed.
import type { Segment, Word } from '../../../protocol/transcripts.ts';
import { locateWords, type TextRange } from '../../../protocol/words.ts';

/** These characters of an element's text, whatever marks lie in it. */
export function rangeIn(element: Element, { from, to }: TextRange): Range {
  const range = new Range();
  const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
  for (let passed = 0; passed < to && walker.nextNode(); ) {
    const node = walker.currentNode;
    const length = node.textContent?.length ?? 0;
    if (passed <= from && from < passed + length) range.setStart(node, from - passed);
    if (to <= passed + length) range.setEnd(node, to - passed);
    passed += length;
  }
  return range;
}

/** The word of a shown segment that is nearest to a point of the window. */
export function wordNear(element: Element, { text, words = [] }: Segment, x: number, y: number): Word | undefined {
  const distanceTo = ({ left, right, top, bottom }: DOMRect): number =>
    Math.hypot(Math.max(left - x, 0, x - right), Math.max(top - y, 0, y - bottom));
  const distances = locateWords(text, words).map((word) =>
    Math.min(...Array.from(rangeIn(element, word).getClientRects(), distanceTo)),
  );
  return words[distances.indexOf(Math.min(...distances))];
}
