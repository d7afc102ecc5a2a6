// Kysely's own driver has one connection, so a transaction holds up every reader, and it never lets the thread go.
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import type Sqlite from 'better-sqlite3-multiple-ciphers';
import type { CompiledQuery, DatabaseConnection, Driver, QueryResult } from 'kysely';
import { LRUCache } from 'lru-cache';
import { errorCode } from '../../system-errors.ts';
import { SQLITE_BUSY_MS } from './database.ts';
import { pace, SLICE_MS } from './pace.ts';

const BUSY_POLL_MS = 5;

class Connection {
  readonly sqlite: Sqlite.Database;
  readonly #statements: LRUCache<string, Sqlite.Statement>;

  constructor(sqlite: Sqlite.Database) {
    // SQLite's own wait for another process would stop the thread.
    sqlite.pragma('busy_timeout = 0');
    this.sqlite = sqlite;
    this.#statements = new LRUCache({ max: 300, memoMethod: (text) => sqlite.prepare(text) });
  }

  run<Row>({ sql, parameters }: Pick<CompiledQuery, 'sql' | 'parameters'>): QueryResult<Row> {
    const statement = this.#statements.memo(sql);
    if (statement.reader) return { rows: statement.all(parameters) as Row[] };
    return { rows: [], numAffectedRows: BigInt(statement.run(parameters).changes) };
  }
}

async function retryWhileBusy<Result>(attempt: () => Result): Promise<Result> {
  for (const until = Date.now() + SQLITE_BUSY_MS; ; await sleep(BUSY_POLL_MS)) {
    try {
      return attempt();
    } catch (error) {
      if (!errorCode(error)?.startsWith('SQLITE_BUSY') || Date.now() > until) throw error;
    }
  }
}

class Connections {
  readonly main: Connection;
  readonly #open: () => Sqlite.Database;
  #spare: Connection | undefined;
  #lastWriter: Promise<void> = Promise.resolve();

  constructor(main: Sqlite.Database, open: () => Sqlite.Database) {
    this.main = new Connection(main);
    this.#open = open;
  }

  /** The main one where it can be, since each write empties the other's cache of decrypted pages. */
  forReading(): Connection {
    if (!this.main.sqlite.inTransaction) return this.main;
    this.#spare ??= new Connection(this.#open());
    return this.#spare;
  }

  /** Waits for the writers that came earlier, and gives the function that lets the next one in. */
  async takeTurn(): Promise<() => void> {
    const earlier = this.#lastWriter;
    let endTurn = (): void => undefined;
    this.#lastWriter = new Promise((resolve) => {
      endTurn = resolve;
    });
    await earlier;
    return endTurn;
  }

  close(): void {
    this.#spare?.sqlite.close();
    this.main.sqlite.close();
  }
}

function isRead({ sql }: CompiledQuery): boolean {
  return /^\s*select\b/.test(sql);
}

class Session implements DatabaseConnection {
  readonly #connections: Connections;
  #endTurn: (() => void) | undefined;
  /** Set during a transaction. A short one never pauses, which would only keep the next writer waiting. */
  #pauseAt: number | undefined;

  constructor(connections: Connections) {
    this.#connections = connections;
  }

  async #writeInTurn<Row>(query: Pick<CompiledQuery, 'sql' | 'parameters'>): Promise<QueryResult<Row>> {
    this.#endTurn = await this.#connections.takeTurn();
    return retryWhileBusy(() => this.#connections.main.run(query));
  }

  async begin(): Promise<void> {
    await pace();
    // A plain `begin` fails, instead of waiting, when a shell command writes between its first read and first write.
    await this.#writeInTurn({ sql: 'begin immediate', parameters: [] });
    this.#pauseAt = performance.now() + SLICE_MS;
  }

  async end(how: 'commit' | 'rollback'): Promise<void> {
    const { main } = this.#connections;
    // SQLite has rolled back by itself after some errors, such as a full disk.
    if (how === 'commit' || main.sqlite.inTransaction) main.run({ sql: how, parameters: [] });
  }

  async executeQuery<Row>(query: CompiledQuery): Promise<QueryResult<Row>> {
    if (this.#pauseAt === undefined) {
      await pace();
      return isRead(query) ? retryWhileBusy(() => this.#connections.forReading().run(query)) : this.#writeInTurn(query);
    }
    if (performance.now() > this.#pauseAt) {
      await nextTurn();
      this.#pauseAt = performance.now() + SLICE_MS;
    }
    return this.#connections.main.run(query);
  }

  streamQuery(): never {
    throw new Error('Queries cannot be streamed. Read them in pages.');
  }

  async release(): Promise<void> {
    this.#endTurn?.();
  }
}

/** One writer at a time, on `main`. While it is in a transaction, readers get a connection from `openAnother`. */
export function sqliteDriver(main: Sqlite.Database, openAnother: () => Sqlite.Database): Driver {
  const connections = new Connections(main, openAnother);
  return {
    init: () => Promise.resolve(),
    acquireConnection: () => Promise.resolve(new Session(connections)),
    beginTransaction: (session: Session) => session.begin(),
    commitTransaction: (session: Session) => session.end('commit'),
    rollbackTransaction: (session: Session) => session.end('rollback'),
    releaseConnection: (session: Session) => session.release(),
    async destroy() {
      const endTurn = await connections.takeTurn();
      connections.close();
      endTurn();
    },
  };
}
