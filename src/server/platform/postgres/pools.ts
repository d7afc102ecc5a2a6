import type { Duplex } from 'node:stream';
import pg, { type PoolClient } from 'pg';
import { ignoreLostConnection } from './client-config.ts';

const MAX_CONNECTIONS = { read: 8, write: 20 };
export type Purpose = keyof typeof MAX_CONNECTIONS;

/** Writers have connections of their own, so that those who wait for a lock never keep a reader waiting. */
export class Pools {
  readonly #pools: Record<Purpose, pg.Pool>;
  /** The connections that were made since the last sign of a failover. */
  #trusted = new WeakSet<PoolClient>();

  constructor(config: pg.ClientConfig) {
    const open = (max: number): pg.Pool =>
      new pg.Pool({ ...config, max, idleTimeoutMillis: 60_000, allowExitOnIdle: true })
        .on('error', ignoreLostConnection)
        .on('connect', (client) => this.#trusted.add(client.on('error', ignoreLostConnection)));
    this.#pools = { read: open(MAX_CONNECTIONS.read), write: open(MAX_CONNECTIONS.write) };
  }

  async take(purpose: Purpose): Promise<PoolClient> {
    while (true) {
      const client = await this.#pools[purpose].connect();
      if (this.#trusted.has(client)) return client;
      this.discard(client);
    }
  }

  discard(client: PoolClient): void {
    client.release(true);
    // A silent server would never answer the goodbye. The field is missing from the package's types.
    (client as PoolClient & { connection: { stream: Duplex } }).connection.stream.destroy();
  }

  /** One connection has gone silent or read-only, so the others probably lead to the same former primary. */
  distrustPeersOf(client: PoolClient): void {
    if (this.#trusted.has(client)) this.#trusted = new WeakSet();
  }

  async end(): Promise<void> {
    await Promise.all(Object.values(this.#pools).map((pool) => pool.end()));
  }
}
