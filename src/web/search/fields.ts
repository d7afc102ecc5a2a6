import type { QueryOf } from '../api/routes.ts';

/** A search as the page's address holds it. `from` and `to` are days in the user's time zone. */
export type Fields = Record<'q' | 'person' | 'tag' | 'from' | 'to', string>;

export const TYPING_PAUSE_MS = 200;
export const NO_FILTERS = { person: '', tag: '', from: '', to: '' };

export function readFields(address: URLSearchParams): Fields {
  const read = (name: string): string => address.get(name) ?? '';
  return { q: read('q'), person: read('person'), tag: read('tag'), from: read('from'), to: read('to') };
}

/** Those that are filled in, as a query string. */
export function writeFields(fields: Partial<Fields>): string {
  const trimmed = Object.entries(fields).map(([name, value]) => [name, value.trim()]);
  return String(new URLSearchParams(trimmed.filter(([, value]) => value)));
}

export function hasFilters({ q: _, ...filters }: Fields): boolean {
  return writeFields(filters) !== '';
}

/** Empty for a day that is half typed. */
function instantOf(day: string, time: string): string {
  return /^[1-8]\d{3}-\d\d-\d\d$/.test(day) ? (new Date(`${day}T${time}`).toJSON() ?? '') : '';
}

export function searchQuery({ q, person, tag, from, to }: Fields, offset: number): QueryOf<'GET /search'> {
  const ifFilled = (text: string): string | undefined => text.trim() || undefined;
  return {
    q: ifFilled(q),
    person: ifFilled(person),
    tag: ifFilled(tag),
    from: ifFilled(instantOf(from, '00:00')),
    to: ifFilled(instantOf(to, '23:59:59.999')),
    offset,
  };
}
