import type { SearchQuery, SearchResults } from '../../protocol/search.ts';
import type { Database } from '../platform/tables.ts';
import { loadHits } from './hits.ts';
import { findMatches } from './matches.ts';
import { findScope } from './scope.ts';
import { findHighlights, parseTerms } from './terms.ts';

const PAGE_SIZE = 50;

/** Newest meeting first. Not by rank, which would let other users' words show in the order (A3). */
export async function searchMeetings(db: Database, userId: string, query: SearchQuery): Promise<SearchResults> {
  const { q, person, tag, from, to, within, offset } = query;
  const terms = parseTerms(q);
  if (terms.length === 0 && !(person || tag || from || to)) return { items: [], next_offset: null };

  const isTitlesOnly = within === 'titles' || (terms.length === 0 && !person);
  const { meetingIds, isWantedSpeaker } = await findScope(db, userId, query);
  const end = offset + PAGE_SIZE;
  const ids = await findMatches(
    db,
    { meetingIds, isWantedSpeaker: isTitlesOnly ? undefined : isWantedSpeaker, terms, isTitlesOnly },
    end + 1,
  );
  const hits = await loadHits(db, userId, ids.slice(offset, end));
  return {
    items: hits.map((hit) => ({ ...hit, highlights: findHighlights(hit.text, terms) })),
    next_offset: ids.length > end ? end : null,
  };
}
