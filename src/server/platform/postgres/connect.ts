import {
  HandleEmptyInListsPlugin,
  Kysely,
  PostgresAdapter,
  PostgresIntrospector,
  PostgresQueryCompiler,
  replaceWithNoncontingentExpression,
  sql,
} from 'kysely';
import pg from 'pg';
import { neverLog } from '../../../logging/logger.ts';
import { errorMessage } from '../../../system-errors.ts';
import { LONGEST_PAUSE_MS } from '../database.ts';
import type { Database } from '../tables.ts';
import { oneWriterDriver } from './driver.ts';

const MOST_READERS = 8;

export function clientConfig(url: string): pg.ClientConfig {
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, Number);
  types.setTypeParser(pg.types.builtins.NUMERIC, Number);
  return {
    connectionString: url,
    fallback_application_name: 'subrosa',
    types,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
    connectionTimeoutMillis: 30_000,
  };
}

/** A lost connection fails the query that meets it, and is replaced. Unheard, its `error` event would end the process. */
export function ignoreLostConnection(): void {}

function openPool(url: string, max: number): pg.Pool {
  return new pg.Pool({ ...clientConfig(url), max, idleTimeoutMillis: 60_000, allowExitOnIdle: true })
    .on('error', ignoreLostConnection)
    .on('connect', (client) => client.on('error', ignoreLostConnection));
}

/** Checks and changes nothing. With `longestPauseMs` 0, a transaction may pause for as long as it likes. */
export async function connectPostgres(url: string, longestPauseMs = LONGEST_PAUSE_MS): Promise<Database> {
  const pools = { readers: openPool(url, MOST_READERS), writer: openPool(url, 1) };
  const db: Database = new Kysely({
    // SQLite takes `in ()`.
    plugins: [new HandleEmptyInListsPlugin({ strategy: replaceWithNoncontingentExpression })],
    dialect: {
      createDriver: () => oneWriterDriver(pools, longestPauseMs),
      createAdapter: () => new PostgresAdapter(),
      createQueryCompiler: () => new PostgresQueryCompiler(),
      createIntrospector: (kysely) => new PostgresIntrospector(kysely),
    },
  });
  neverLog(url);
  try {
    await sql`select`.execute(db);
    return db;
  } catch (error) {
    await db.destroy();
    throw new Error(`DATABASE_URL cannot be used: ${errorMessage(error)}`);
  }
}
