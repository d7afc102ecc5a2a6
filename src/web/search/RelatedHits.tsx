import { keepPreviousData, type UseQueryResult, useQuery } from '@tanstack/react-query';
import type { ReactElement } from 'react';
import type { SearchHit, SearchResults } from '../../protocol/search.ts';
import { request } from '../api/session.ts';
import { type Fields, searchQuery } from './fields.ts';
import { Hits } from './Hits.tsx';
import styles from './SearchScreen.module.css';

/** Asked apart from the words, which never wait for the model to load. Without a model it finds nothing. */
export function useRelated(fields: Fields): UseQueryResult<SearchResults> {
  return useQuery({
    queryKey: ['search', 'meaning', fields],
    queryFn: ({ signal }) => request('GET /search', { query: { ...searchQuery(fields, 0), by: 'meaning' }, signal }),
    placeholderData: keepPreviousData,
  });
}

export function RelatedHits({ hits }: { hits: SearchHit[] }): ReactElement | null {
  if (hits.length === 0) return null;
  return (
    <section className={styles.related} aria-label="Close in meaning">
      <p className={styles.count} role="status">
        {hits.length} close in meaning
      </p>
      <Hits hits={hits} />
    </section>
  );
}
