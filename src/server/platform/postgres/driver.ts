// Kysely's own driver would reuse a connection after a failover, and cannot tell an outage from a refused statement.
import type { CompiledQuery, DatabaseConnection, Driver, QueryResult, TransactionSettings } from 'kysely';
import pg, { type PoolClient } from 'pg';
import { DatabaseUnavailable } from '../database.ts';
import type { Pools, Purpose } from './pools.ts';
import { statementName } from './statement-names.ts';
import type { Timeouts } from './timeouts.ts';

const WRITES = new Set(['InsertQueryNode', 'UpdateQueryNode', 'DeleteQueryNode']);

/** Connection faults, shutdowns, and a server that has become a standby. */
const FAILOVER_CODES = /^(08|57P|25006)/;
/** Too many connections, a transaction that paused or waited for too long, and a deadlock. */
const CONGESTION_CODES = /^(53300|25P03|55P03|40P01)/;

/** PostgreSQL cannot store NUL. Dropping it instead would let one name pass for another. */
function storable(value: unknown): unknown {
  return typeof value === 'string' ? value.replaceAll('\0', '\ufffd') : value;
}

function suggestsFailover(error: unknown): boolean {
  return !(error instanceof pg.DatabaseError) || FAILOVER_CODES.test(error.code ?? '');
}

function translate(error: unknown): Error {
  const isRefusal =
    error instanceof pg.DatabaseError && !suggestsFailover(error) && !CONGESTION_CODES.test(error.code ?? '');
  // These fields quote rows and values, which must stay out of the log (L2).
  return isRefusal ? Object.assign(error, { detail: undefined, where: undefined }) : new DatabaseUnavailable(error);
}

class Session implements DatabaseConnection {
  readonly #pools: Pools;
  readonly #timeouts: Timeouts;
  #client: PoolClient | undefined;
  /** The statements that begin the transaction. They go out with its first query, which saves a round trip. */
  #opening: string | undefined;
  /** Once its connection is lost, nothing more of a transaction may run. */
  #loss: Error | undefined;

  constructor(pools: Pools, timeouts: Timeouts) {
    this.#pools = pools;
    this.#timeouts = timeouts;
  }

  async #connect(purpose: Purpose): Promise<PoolClient> {
    if (this.#loss) throw this.#loss;
    try {
      this.#client ??= await this.#pools.take(purpose);
      return this.#client;
    } catch (error) {
      throw new DatabaseUnavailable(error);
    }
  }

  async #send(text: string, values: unknown[] = []): Promise<pg.QueryResult> {
    const client = await this.#connect('read');
    const name = values.length > 0 ? statementName(text) : undefined;
    try {
      // Several statements in one text give a list of results.
      const results: pg.QueryResult | pg.QueryResult[] = await client.query({ name, text, values });
      return Array.isArray(results) ? results[results.length - 1] : results;
    } catch (cause) {
      const error = translate(cause);
      if (suggestsFailover(cause)) this.#pools.distrustPeersOf(client);
      if (error instanceof DatabaseUnavailable && !this.#loss) {
        this.#pools.discard(client);
        this.#client = undefined;
        this.#loss = error;
      }
      throw error;
    }
  }

  async begin({ accessMode }: TransactionSettings): Promise<void> {
    const isSnapshot = accessMode === 'read only';
    await this.#connect(isSnapshot ? 'read' : 'write');
    this.#opening = `
      begin isolation level ${isSnapshot ? 'repeatable read read only' : 'read committed'};
      set local idle_in_transaction_session_timeout = ${this.#timeouts.pauseMs};
      set local lock_timeout = ${this.#timeouts.lockMs}`;
  }

  async commit(): Promise<void> {
    if (this.#opening) return;
    const { command } = await this.#send('commit');
    if (command !== 'COMMIT') throw new Error('A statement failed, so its transaction was rolled back.');
  }

  async rollback(): Promise<void> {
    // It fails only on a lost connection, which has ended the transaction too.
    if (!this.#opening) await this.#send('rollback').catch(() => undefined);
  }

  async executeQuery<Row>({ sql, parameters, query }: CompiledQuery): Promise<QueryResult<Row>> {
    const opening = this.#opening;
    this.#opening = undefined;
    // A statement with parameters has to travel alone.
    if (opening && parameters.length > 0) await this.#send(opening);
    const text = opening && parameters.length === 0 ? `${opening}; ${sql}` : sql;
    const { rows, rowCount } = await this.#send(text, parameters.map(storable));
    return { rows: rows ?? [], numAffectedRows: WRITES.has(query.kind) ? BigInt(rowCount ?? 0) : undefined };
  }

  streamQuery(): never {
    throw new Error('Queries cannot be streamed from PostgreSQL. Read them in pages.');
  }

  async release(): Promise<void> {
    this.#client?.release();
  }
}

export function postgresDriver(pools: Pools, timeouts: Timeouts): Driver {
  return {
    init: () => Promise.resolve(),
    acquireConnection: () => Promise.resolve(new Session(pools, timeouts)),
    beginTransaction: (session: Session, settings) => session.begin(settings),
    commitTransaction: (session: Session) => session.commit(),
    rollbackTransaction: (session: Session) => session.rollback(),
    releaseConnection: (session: Session) => session.release(),
    destroy: () => pools.end(),
  };
}
