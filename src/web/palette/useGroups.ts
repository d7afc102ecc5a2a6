import { keepPreviousData, type UseQueryResult, useQuery } from '@tanstack/react-query';
import type { SearchResults } from '../../protocol/search.ts';
import { useResource } from '../api/resources.ts';
import { request } from '../api/session.ts';
import { meetingChoice, momentChoice, type PaletteChoice, placesFor, searchChoice, titleChoice } from './choices.tsx';

const MAX_GROUP_CHOICES = 5;

interface Groups {
  groups: { name: string; choices: PaletteChoice[] }[];
  status: string;
}

function useHits(q: string, within: 'all' | 'titles'): UseQueryResult<SearchResults> {
  return useQuery({
    queryKey: ['palette', within, q],
    queryFn: ({ signal }) => request('GET /search', { query: { q, within }, signal }),
    enabled: q !== '',
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
}

/** What the palette offers for some typed text, and a line on how the search went. */
export function useGroups(text: string): Groups {
  const recent = useResource('GET /recordings', { query: { limit: MAX_GROUP_CHOICES } }).data?.items ?? [];
  const titles = useHits(text, 'titles');
  const everything = useHits(text, 'all');
  const places = { name: 'Go to', choices: placesFor(text) };
  if (!text) return { groups: [places, { name: 'Recent', choices: recent.map(meetingChoice) }], status: '' };

  const meetings = (titles.data?.items ?? []).slice(0, MAX_GROUP_CHOICES).map(titleChoice);
  const said = everything.data?.items.filter(({ segment_id }) => segment_id !== null) ?? [];
  const groups = [
    places,
    { name: 'Meetings', choices: meetings },
    { name: 'Said', choices: said.slice(0, MAX_GROUP_CHOICES).map(momentChoice) },
    { name: 'More', choices: [searchChoice(text)] },
  ];
  if (titles.isFetching || everything.isFetching) return { groups, status: 'Searching…' };
  const isEmpty = places.choices.length + meetings.length + said.length === 0;
  return { groups, status: (titles.error ?? everything.error)?.message ?? (isEmpty ? 'No matches' : '') };
}
