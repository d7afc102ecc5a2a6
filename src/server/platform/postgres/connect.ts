import { Kysely, PostgresAdapter, PostgresIntrospector, sql } from 'kysely';
import { neverLog } from '../../../logging/logger.ts';
import { errorCode, errorMessage } from '../../../system-errors.ts';
import type { Database, Tables } from '../tables.ts';
import { clientConfig } from './client-config.ts';
import { EmptyListCompiler } from './compiler.ts';
import { postgresDriver } from './driver.ts';
import { Pools } from './pools.ts';
import { SERVING } from './timeouts.ts';

const UNKNOWN_AUTHORITY = /SELF_SIGNED_CERT|UNABLE_TO_(GET_ISSUER_CERT|VERIFY_LEAF_SIGNATURE)/;

function unusable(error: unknown): Error {
  const isUnknownAuthority = error instanceof Error && UNKNOWN_AUTHORITY.test(errorCode(error.cause) ?? '');
  const remedy = ". Download your provider's CA certificate, and add sslrootcert=/path/to/ca.pem to the address.";
  return new Error(`DATABASE_URL cannot be used: ${errorMessage(error)}${isUnknownAuthority ? remedy : ''}`);
}

/** Checks and changes nothing. */
export async function connectPostgres(url: string, timeouts = SERVING): Promise<Database> {
  const pools = new Pools({ ...clientConfig(url), query_timeout: timeouts.answerMs });
  const db = new Kysely<Tables>({
    dialect: {
      createDriver: () => postgresDriver(pools, timeouts),
      createAdapter: () => new PostgresAdapter(),
      createQueryCompiler: () => new EmptyListCompiler(),
      createIntrospector: (kysely) => new PostgresIntrospector(kysely),
    },
  });
  neverLog(url);
  try {
    await sql`select`.execute(db);
    return db;
  } catch (error) {
    await db.destroy();
    throw unusable(error);
  }
}
