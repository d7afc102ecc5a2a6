// SQLite lets one writer in at a time, and the server's checks rely on it. This driver keeps that rule for PostgreSQL.
import type { CompiledQuery, DatabaseConnection, Driver, QueryResult, TransactionSettings } from 'kysely';
import pg, { type Pool, type PoolClient } from 'pg';
import { DatabaseAway } from '../database.ts';

/** Writers queue for their one connection, so those that wait never keep a reader waiting. */
export interface Pools {
  readers: Pool;
  writer: Pool;
}

const WRITE_LOCK = 0x5ab205a;
const WRITES = new Set(['InsertQueryNode', 'UpdateQueryNode', 'DeleteQueryNode']);

/** PostgreSQL cannot store NUL. Dropping it instead would let one name pass for another. */
function storable(value: unknown): unknown {
  return typeof value === 'string' ? value.replaceAll('\0', '\ufffd') : value;
}

/** Connection faults, shutdowns, too many connections, and a transaction that paused for too long. */
const AWAY_CODES = /^(08|57P|53300|25P03)/;

function fail(error: unknown): never {
  const isRefusal = error instanceof pg.DatabaseError && !AWAY_CODES.test(error.code ?? '');
  if (!isRefusal) throw new DatabaseAway(error);
  // These quote rows and values, which must stay out of the log (L2).
  throw Object.assign(error, { detail: undefined, where: undefined });
}

class Session implements DatabaseConnection {
  readonly #pools: Pools;
  readonly #longestPauseMs: number;
  /** Held for the length of a transaction. */
  #client: PoolClient | undefined;

  constructor(pools: Pools, longestPauseMs: number) {
    this.#pools = pools;
    this.#longestPauseMs = longestPauseMs;
  }

  async begin({ accessMode }: TransactionSettings): Promise<void> {
    const isSnapshot = accessMode === 'read only';
    const client = await this.#pools[isSnapshot ? 'readers' : 'writer'].connect().catch(fail);
    try {
      await client.query(
        isSnapshot
          ? 'begin isolation level repeatable read read only'
          : `begin isolation level read committed;
             set local idle_in_transaction_session_timeout = ${this.#longestPauseMs};
             select pg_advisory_xact_lock(${WRITE_LOCK})`,
      );
    } catch (error) {
      client.release(true);
      fail(error);
    }
    this.#client = client;
  }

  async end(how: 'commit' | 'rollback'): Promise<void> {
    const client = this.#client;
    if (!client) return;
    this.#client = undefined;
    const answer = await client.query(how).catch((error: Error) => error);
    client.release(answer instanceof Error);
    if (how === 'rollback') return;
    if (answer instanceof Error) fail(answer);
    if (answer.command !== 'COMMIT') throw new Error('A statement failed, so its transaction was rolled back.');
  }

  async #writeAlone<Row>(query: CompiledQuery): Promise<QueryResult<Row>> {
    await this.begin({});
    try {
      const result = await this.executeQuery<Row>(query);
      await this.end('commit');
      return result;
    } finally {
      await this.end('rollback');
    }
  }

  async executeQuery<Row>(query: CompiledQuery): Promise<QueryResult<Row>> {
    const isWrite = WRITES.has(query.query.kind);
    if (isWrite && !this.#client) return this.#writeAlone(query);
    const { rows, rowCount } = await (this.#client ?? this.#pools.readers)
      .query(query.sql, query.parameters.map(storable))
      .catch(fail);
    return { rows: rows ?? [], numAffectedRows: isWrite ? BigInt(rowCount ?? 0) : undefined };
  }

  streamQuery(): never {
    throw new Error('Queries cannot be streamed from PostgreSQL. Read them in pages.');
  }
}

/**
 * A transaction that pauses for longer than `longestPauseMs` (0: never) is ended, so a frozen process cannot hold the lock.
 * A read-only transaction takes no lock, and sees one snapshot.
 */
export function oneWriterDriver(pools: Pools, longestPauseMs: number): Driver {
  return {
    init: () => Promise.resolve(),
    acquireConnection: () => Promise.resolve(new Session(pools, longestPauseMs)),
    beginTransaction: (session: Session, settings) => session.begin(settings),
    commitTransaction: (session: Session) => session.end('commit'),
    rollbackTransaction: (session: Session) => session.end('rollback'),
    releaseConnection: (session: Session) => session.end('rollback'),
    async destroy() {
      await Promise.all([pools.readers.end(), pools.writer.end()]);
    },
  };
}
