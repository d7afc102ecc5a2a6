import type { Access } from '../gates.ts';

/** Each gate, as the reference explains it. */
export const CALLERS: Record<Access, string> = {
  anyone: 'Anyone, without signing in.',
  bootstrap:
    'Whoever sends `Authorization: Bootstrap` followed by `FIRST_RUN_PASSWORD`, until the server has an owner.',
  'any-sign-in': 'Any signed-in user, even one who must first change their password.',
  user: 'Any signed-in user.',
  browser: 'A user with a session cookie. A bearer token is refused.',
  admin: 'An admin or an owner of the server.',
  metrics: 'An admin or an owner of the server, or a scraper with `SUBROSA_METRICS_TOKEN` as its bearer token.',
  'recording-viewer': 'The meeting’s owner, and those with whom it is shared.',
  'recording-editor': 'The meeting’s owner, and those with whom it is shared to edit.',
  'recording-owner': 'The meeting’s owner.',
  'recording-keeper': 'The meeting’s owner, even while it is in the bin.',
  uploader: 'Any signed-in user, or their Companion with its upload token.',
  'recording-uploader': 'The meeting’s owner, or their Companion if a Companion made the meeting.',
  'not-a-browser': 'A program that holds a grant. A browser is refused.',
  'any-pairing': 'A Companion with its credential, even before it has confirmed the pairing.',
  pairing: 'A paired Companion with its credential.',
};
