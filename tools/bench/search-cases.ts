import { stringify } from 'node:querystring';
import { PEOPLE, TAGS, wordOf } from './search-library.ts';

/** Gives the nth request of a kind, as a path below /api/v1. */
export type Case = (n: number) => string;

function search(fields: Record<string, string | number>): string {
  return `/search?${stringify(fields)}`;
}

function words(...ranks: number[]): string {
  return ranks.map(wordOf).join(' ');
}

/** From the commonest word to the rarest, in even steps of frequency. */
function anyWord(n: number): string {
  return wordOf(Math.floor(1.29 ** (n % 40)) - 1);
}

function year(n: number): Record<string, string> {
  return { from: `${2022 + (n % 4)}-01-01`, to: `${2022 + (n % 4)}-12-31` };
}

export const SEARCHES: Record<string, Case> = {
  'a rare word': (n) => search({ q: words(20_000 + n * 97) }),
  'one of the ten commonest words': (n) => search({ q: words(n % 10) }),
  'a word of any frequency': (n) => search({ q: anyWord(n) }),
  'a prefix of three to five letters': (n) => search({ q: wordOf(100 + n * 13).slice(0, 3 + (n % 3)) }),
  'a common word and a rare one': (n) => search({ q: words(n % 10, 5000 + n * 97) }),
  'three middling words': (n) => search({ q: words(60 + n, 130 + n, 300 + n) }),
  'a phrase of two common words': (n) => search({ q: `"${words(n % 10, (n * 7 + 1) % 9)}"` }),
  'a phrase of three to five common words': (n) =>
    search({ q: `"${words(...[n % 10, (n + 3) % 7, (n + 1) % 9, n % 4, n % 11].slice(0, 3 + (n % 3)))}"` }),
  'a phrase of eight common words that nobody said': (n) =>
    search({ q: `"${words(...[0, 1, 2, 3, 4, 5, 6, 7].map((place) => (place * 3 + n) % 11))}"` }),
  'a word, by person': (n) => search({ q: anyWord(n), person: `Person ${n % PEOPLE}` }),
  'a word, by tag': (n) => search({ q: anyWord(n), tag: `tag${n % TAGS}` }),
  'a word, by date': (n) => search({ q: anyWord(n), ...year(n) }),
  'filters and no words': (n) => search(n % 2 ? { person: `Person ${n % PEOPLE}` } : year(n / 2)),
  'titles only': (n) => search({ q: anyWord(n), within: 'titles' }),
  'pages 2 to 11 of a word': (n) => search({ q: anyWord(n), offset: 50 * (1 + (n % 10)) }),
};

export const LISTS: Record<string, Case> = {
  'the first page': () => '/recordings?limit=50',
  'a later page': (n) => `/recordings?limit=50&cursor=${Date.UTC(2022, 2 + n)}_00000000-0000-4000-8000-000000000000`,
  'by tag': (n) => `/recordings?limit=50&tag=tag${n % TAGS}`,
};
