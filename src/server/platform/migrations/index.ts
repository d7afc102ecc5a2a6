import type { Database as SqliteDatabase } from 'better-sqlite3-multiple-ciphers';
import { initial } from './001-initial.ts';
import { accountSecurity } from './002-account-security.ts';
import { pairing } from './003-pairing.ts';
import { people } from './004-people.ts';
import { organising } from './005-organising.ts';
import { corrections } from './006-corrections.ts';
import { notes } from './007-notes.ts';
import { search } from './008-search.ts';
import { suggestionsAndCreations } from './009-suggestions-and-creations.ts';
import { longTranscripts } from './010-long-transcripts.ts';
import { overlapsAndDoubt } from './011-overlaps-and-doubt.ts';
import { wordsAndLanguages } from './012-words-and-languages.ts';
import { importedFiles } from './013-imported-files.ts';
import { chaptersAndTemplates } from './014-chapters-and-templates.ts';
import { vectors } from './015-vectors.ts';
import { type Dialect, type Migration, SQLITE } from './dialects.ts';
import { baseline } from './postgres-008-baseline.ts';

/** Add a new one at the end. What a released one does never changes. */
const MIGRATIONS: Migration[] = [
  suggestionsAndCreations,
  longTranscripts,
  overlapsAndDoubt,
  wordsAndLanguages,
  importedFiles,
  chaptersAndTemplates,
  vectors,
];

/** Up to this version there was only SQLite, so PostgreSQL reaches it in one step. */
const BASELINE_VERSION = 8;
const SQLITE_UP_TO_BASELINE = [initial, accountSecurity, pairing, people, organising, corrections, notes, search];

export const SCHEMA_VERSION = BASELINE_VERSION + MIGRATIONS.length;

interface Step {
  version: number;
  script: string;
}

/** What a database of this version still needs, in order. */
export function stepsAfter(current: number, dialect: Dialect): Step[] {
  const early =
    dialect.name === 'sqlite'
      ? SQLITE_UP_TO_BASELINE.map((script, index) => ({ version: index + 1, script }))
      : [{ version: BASELINE_VERSION, script: baseline }];
  const later = MIGRATIONS.map((migration, index) => ({
    version: BASELINE_VERSION + index + 1,
    script: migration(dialect),
  }));
  return [...early, ...later].filter(({ version }) => version > current);
}

/** Gives the database's version. */
export function refuseNewer(sqlite: SqliteDatabase): number {
  const version = Number(sqlite.pragma('user_version', { simple: true }));
  if (version <= SCHEMA_VERSION) return version;
  throw new Error('The data folder was written by a newer version of Subrosa. Upgrade this one to open it.');
}

export function migrate(sqlite: SqliteDatabase, upTo = SCHEMA_VERSION): void {
  const applyMissing = sqlite.transaction(() => {
    for (const { version, script } of stepsAfter(refuseNewer(sqlite), SQLITE)) {
      if (version > upTo) break;
      sqlite.exec(script);
      sqlite.pragma(`user_version = ${version}`);
    }
  });
  applyMissing.immediate();
}
