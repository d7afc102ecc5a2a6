// Each server shows a mark of its active signing key in a connection's name, which goes when the server does.
import { createHmac } from 'node:crypto';
import type { Client } from 'pg';
import type { Logger } from '../../logging/logger.ts';
import { type DataKey, deriveKey } from '../platform/data-key.ts';
import { keepConnection } from '../platform/postgres/standing-connection.ts';
import { type Keyring, secretFor } from './keyring.ts';

const OTHER_KEYS =
  'Another running server of this installation has other signing keys, so each would refuse the sessions of the other. ' +
  'Give all servers the same SECRET_KEY, or one shared data folder. To change SECRET_KEY, stop them all first.';

const MARKS_OF_PEERS = `
  select application_name as mark from pg_stat_activity
  where datname = current_database() and application_name like 'subrosa key %' and state_change > now() - interval '15 s'`;

/** After a rotation, peers show the dropped key until their next check. */
const CHECKS_BEFORE_ALARM = 3;

/** Refuses to start beside a server whose tokens this one could not read, and logs an error if they drift apart later. */
export async function watchPeerKeys(url: string, keyring: Keyring, dataKey: DataKey, log: Logger): Promise<void> {
  const markKey = deriveKey(dataKey, 'signing key marks');
  const markOf = (secret = ''): string =>
    `subrosa key ${createHmac('sha256', markKey).update(secret).digest('hex').slice(0, 32)}`;

  async function agrees(client: Client): Promise<boolean> {
    const ring = keyring();
    await client.query("select set_config('application_name', $1, false)", [markOf(secretFor(ring, ring.active))]);
    const known = Object.values(ring.keys).map(markOf);
    const { rows } = await client.query<{ mark: string }>(MARKS_OF_PEERS);
    return rows.every(({ mark }) => known.includes(mark));
  }

  let isRunning = false;
  let disagreements = 0;
  await keepConnection(url, log, {
    async begin(client) {
      if (!isRunning && !(await agrees(client))) throw new Error(OTHER_KEYS);
      isRunning = true;
    },
    async check(client) {
      disagreements = (await agrees(client)) ? 0 : disagreements + 1;
      if (disagreements === CHECKS_BEFORE_ALARM) log.error(OTHER_KEYS);
    },
  });
}
