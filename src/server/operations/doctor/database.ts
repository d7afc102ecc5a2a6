import { existsSync } from 'node:fs';
import { Kysely, SqliteDialect } from 'kysely';
import { errorCode, errorMessage } from '../../../system-errors.ts';
import { type DataKey, missingKey, readDataKey } from '../../platform/data-key.ts';
import { refuseNewer, SCHEMA_VERSION } from '../../platform/migrations/index.ts';
import type { Settings } from '../../platform/settings.ts';
import { applyKey, databasePath, databaseState } from '../../platform/sqlite.ts';
import { newSqlite } from '../../platform/sqlite-binding.ts';
import type { Database, Tables } from '../../platform/tables.ts';
import { refuseRotatingDatabase, refuseRotatingFolder } from '../../platform/unfinished-rotation.ts';
import { type Finding, fail, ok, warn } from './finding.ts';

/** Is called with the database while it is open, if it is current and the key fits. It must only read. */
type WhileOpen = (db: Database, key: DataKey) => Promise<void>;

const RESTORE = 'Restore a backup with `subrosa restore`.';
const WRONG_KEY = 'Set the key that the data was written with.';

function older(version: number): Finding {
  return warn(`It has version ${version} of ${SCHEMA_VERSION}. The next start upgrades it, which cannot be undone.`);
}

function requireKey(settings: Settings): DataKey {
  const key = readDataKey(settings);
  if (!key) throw missingKey(settings.dataDir);
  return key;
}

async function checkSqlite(settings: Settings, whileOpen: WhileOpen): Promise<Finding> {
  refuseRotatingFolder(settings.dataDir);
  const path = databasePath(settings.dataDir);
  const state = databaseState(settings.dataDir);
  if (state === 'absent') return fail(`There is none at ${path}. Start the server once, or restore a backup.`);
  const key = state === 'encrypted' ? requireKey(settings) : undefined;
  // A read-only connection would leave the log files that it makes. Any other would fold in a log that a crash left.
  const sqlite = newSqlite(path, { fileMustExist: true, readonly: existsSync(`${path}-wal`) });
  try {
    if (key) applyKey(sqlite, key);
    sqlite.pragma('query_only = on');
    sqlite.pragma('temp_store = memory');
    const version = refuseNewer(sqlite);
    const verdict = sqlite.pragma('integrity_check(1)', { simple: true });
    if (verdict !== 'ok') return fail(`${path} is damaged (${verdict}). ${RESTORE}`);
    if (!key) return warn('An earlier version wrote it, unencrypted. The next start upgrades and encrypts the folder.');
    if (version < SCHEMA_VERSION) return older(version);
    await whileOpen(new Kysely<Tables>({ dialect: new SqliteDialect({ database: sqlite }) }), key);
    return ok(`SQLite, version ${version}, encrypted. The key fits and the integrity check passes.`);
  } catch (error) {
    if (key && errorCode(error) === 'SQLITE_NOTADB') {
      return fail(`${key.source} does not unlock ${path}, or the file is damaged. ${WRONG_KEY}`);
    }
    if (errorCode(error)?.startsWith('SQLITE_CORRUPT'))
      return fail(`${path} is damaged (${errorMessage(error)}). ${RESTORE}`);
    throw error;
  } finally {
    sqlite.close();
  }
}

async function checkPostgres(url: string, settings: Settings, whileOpen: WhileOpen): Promise<Finding> {
  const { connectPostgres } = await import('../../platform/postgres/connect.ts');
  const { passesKeyCheck } = await import('../../platform/postgres/open.ts');
  const postgres = await import('../../platform/postgres/migrate.ts');
  const db = await connectPostgres(url);
  try {
    const version = await postgres.refuseNewer(db);
    if (version === 0)
      return fail('The database of DATABASE_URL is empty. Start the server once, or restore a backup.');
    if (version < SCHEMA_VERSION) return older(version);
    await refuseRotatingDatabase(db);
    const key = requireKey(settings);
    if (!(await passesKeyCheck(db, key))) {
      return fail(`${key.source} does not unlock the data of DATABASE_URL. ${WRONG_KEY}`);
    }
    await whileOpen(db, key);
    return warn(
      `PostgreSQL, version ${version}, and the key fits. Subrosa encrypts only the secrets in it: transcripts, notes, titles, ` +
        'names, voiceprints and the search index are readable there. Encrypt its disk, its backups and the connection.',
    );
  } finally {
    await db.destroy();
  }
}

/** Unlike a start, this never creates, migrates or encrypts. */
export function checkDatabase(settings: Settings, whileOpen: WhileOpen): Promise<Finding> {
  const { databaseUrl } = settings;
  return databaseUrl ? checkPostgres(databaseUrl, settings, whileOpen) : checkSqlite(settings, whileOpen);
}
