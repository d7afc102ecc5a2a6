import pg from 'pg';
import type { Logger } from '../../../logging/logger.ts';
import { repeat } from '../repeat.ts';
import { clientConfig, ignoreLostConnection } from './client-config.ts';

export interface Duties {
  /** On each new connection. */
  begin(client: pg.Client): Promise<unknown>;
  /** Every two seconds. */
  check?(client: pg.Client): Promise<unknown>;
}

const CHECK_EVERY_MS = 2000;
const ANSWER_WITHIN_MS = 10_000;

/** After a failover, an old connection may be silent, or lead to a standby that hears no notifications. */
async function requirePrimary(client: pg.Client): Promise<void> {
  const { rows } = await client.query<{ transaction_read_only: string }>('show transaction_read_only');
  if (rows[0]?.transaction_read_only !== 'off') throw new Error('The database has become read-only.');
}

/** Keeps a connection of its own open until the process ends, and replaces it when it is lost. */
export async function keepConnection(url: string, log: Logger, { begin, check }: Duties): Promise<void> {
  async function open(): Promise<pg.Client> {
    const client = new pg.Client({ ...clientConfig(url), query_timeout: ANSWER_WITHIN_MS });
    try {
      await client.on('error', ignoreLostConnection).connect();
      await begin(client);
    } catch (error) {
      await client.end();
      throw error;
    }
    // The method is missing from the package's types.
    (client as pg.Client & { unref(): void }).unref();
    return client;
  }

  let client: pg.Client | undefined = await open();
  async function tend(): Promise<void> {
    client ??= await open();
    await requirePrimary(client);
    await check?.(client);
  }
  repeat(CHECK_EVERY_MS, tend, (error) => {
    if (client) log.warn({ err: error }, 'A connection to PostgreSQL was lost, and will be made again');
    client?.end().catch(ignoreLostConnection);
    client = undefined;
  });
}
