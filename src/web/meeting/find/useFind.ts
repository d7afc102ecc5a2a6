import { useMemo, useState } from 'react';
import { literalPattern, type MatchOptions } from '../../../protocol/literal-patterns.ts';
import type { Segment } from '../../../protocol/transcripts.ts';
import { acrossFillers } from '../transcript/reading.ts';

export interface Match {
  segment: Segment;
  at: number;
}

export interface Search extends MatchOptions {
  text: string;
}

export interface Find {
  /** Undefined while the bar is closed. */
  search: Search | undefined;
  pattern: RegExp | undefined;
  matches: Match[];
  match: Match | undefined;
  /** Counts the times that the user has asked to see a match. */
  moves: number;
  change(changes: Partial<Search>): void;
  move(by: 1 | -1): void;
  /** Goes to the first match from this place on. */
  goTo(place: Match): void;
  close(): void;
}

const BLANK: Search = { text: '', matchesCase: false, isWholeWords: false };

function isFrom({ segment, at }: Match, place: Match): boolean {
  return segment.start > place.segment.start || (segment.start === place.segment.start && at >= place.at);
}

/** The browser's own find sees only the paragraphs that are rendered. */
export function useFind(segments: Segment[], hiddenFillers: Set<string>): Find {
  const [search, setSearch] = useState<Search>();
  const [place, setPlace] = useState<Match>();
  const [moves, setMoves] = useState(0);
  const pattern = useMemo(
    () => (search?.text.trim() ? acrossFillers(literalPattern([search.text], search), hiddenFillers) : undefined),
    [search, hiddenFillers],
  );
  const matches = useMemo(
    () =>
      pattern
        ? segments.flatMap((segment) =>
            Array.from(segment.text.matchAll(pattern), ({ index }) => ({ segment, at: index })),
          )
        : [],
    [segments, pattern],
  );
  const match = useMemo(
    () => (place && (matches.includes(place) ? place : matches.find((one) => isFrom(one, place)))) ?? matches[0],
    [matches, place],
  );

  function goTo(next: Match | undefined): void {
    setPlace(next);
    setMoves((count) => count + 1);
  }

  return {
    search,
    pattern,
    matches,
    match,
    moves,
    change(changes) {
      setSearch({ ...BLANK, ...search, ...changes });
      goTo(undefined);
    },
    move: (by) => goTo(match && matches.at((matches.indexOf(match) + by) % matches.length)),
    goTo,
    close: () => setSearch(undefined),
  };
}
