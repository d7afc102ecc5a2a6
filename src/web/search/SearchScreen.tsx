import { keepPreviousData, useInfiniteQuery } from '@tanstack/react-query';
import { Search, SearchX } from 'lucide-react';
import { type ReactElement, useEffect, useRef, useState } from 'react';
import { useLocation, useNavigationType, useSearchParams } from 'react-router';
import { MAX_QUERY_LENGTH } from '../../protocol/limits.ts';
import { request } from '../api/session.ts';
import { Button } from '../ui/Button.tsx';
import { EmptyState, LoadError } from '../ui/EmptyState.tsx';
import { MoreButton } from '../ui/MoreButton.tsx';
import { Page } from '../ui/Page.tsx';
import { Skeleton } from '../ui/Skeleton.tsx';
import {
  type Fields,
  hasFilters,
  NO_FILTERS,
  readFields,
  searchQuery,
  TYPING_PAUSE_MS,
  writeFields,
} from './fields.ts';
import { Hits } from './Hits.tsx';
import { RelatedHits, useRelated } from './RelatedHits.tsx';
import { SearchFilters } from './SearchFilters.tsx';
import styles from './SearchScreen.module.css';

function Results({ fields, onClearFilters }: { fields: Fields; onClearFilters(): void }): ReactElement {
  const results = useInfiniteQuery({
    queryKey: ['search', fields],
    queryFn: ({ pageParam, signal }) => request('GET /search', { query: searchQuery(fields, pageParam), signal }),
    initialPageParam: 0,
    getNextPageParam: (page) => page.next_offset,
    placeholderData: keepPreviousData,
  });
  const related = useRelated(fields);
  if (results.isLoadingError) return <LoadError title="The search did not work" query={results} />;
  if (!results.data) return <Skeleton label="Searching" />;

  const hits = results.data.pages.flatMap((page) => page.items);
  const shown = new Set(hits.map(({ segment_id }) => segment_id));
  const others = related.data?.items.filter(({ segment_id }) => !shown.has(segment_id)) ?? [];
  if (hits.length === 0) {
    if (others.length > 0) return <RelatedHits hits={others} />;
    if (related.isFetching) return <Skeleton label="Searching" />;
    const clear = hasFilters(fields) && <Button onClick={onClearFilters}>Clear filters</Button>;
    return (
      <EmptyState icon={SearchX} title="No matches" actions={clear}>
        <p role="status">
          {clear ? (
            'Nothing was found with these filters.'
          ) : (
            <>
              Nothing was found for “<bdi>{fields.q}</bdi>”. Try fewer or other words.
            </>
          )}
        </p>
      </EmptyState>
    );
  }
  return (
    <>
      <p className={styles.count} role="status">
        {hits.length}
        {results.hasNextPage && '+'} {hits.length === 1 ? 'match' : 'matches'}
      </p>
      <Hits hits={hits} />
      <MoreButton query={results} label="Show more matches" />
      <RelatedHits hits={others} />
    </>
  );
}

export function SearchScreen(): ReactElement {
  const [params, setParams] = useSearchParams();
  const asked = readFields(params);
  const [typed, setTyped] = useState(asked);
  const [askedAddress, typedAddress] = [writeFields(asked), writeFields(typed)];
  const field = useRef<HTMLInputElement>(null);

  // Typing replaces the address. Any other visit, such as Back, sets the fields from it.
  const { key } = useLocation();
  const [visit, setVisit] = useState(key);
  if (useNavigationType() !== 'REPLACE' && key !== visit) {
    setVisit(key);
    setTyped(asked);
  }

  useEffect(() => field.current?.focus({ preventScroll: true }), []);
  useEffect(() => {
    if (typedAddress === askedAddress) return;
    const timer = setTimeout(() => setParams(typedAddress, { replace: true }), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [typedAddress, askedAddress, setParams]);

  return (
    <Page title="Search">
      <search className={styles.box}>
        <Search aria-hidden />
        <input
          ref={field}
          type="search"
          dir="auto"
          aria-label="Search all meetings"
          placeholder="Search all meetings"
          maxLength={MAX_QUERY_LENGTH}
          value={typed.q}
          onChange={(event) => setTyped({ ...typed, q: event.target.value })}
        />
      </search>
      <SearchFilters fields={typed} onChange={setTyped} />
      {askedAddress ? (
        <Results fields={asked} onClearFilters={() => setTyped({ ...typed, ...NO_FILTERS })} />
      ) : (
        <EmptyState icon={Search} title="Find the moment">
          Type a few words that someone said, or part of a title. Put a phrase in double quotes. Each match opens its
          meeting at that point. Ctrl+K or ⌘K searches from any screen.
        </EmptyState>
      )}
    </Page>
  );
}
