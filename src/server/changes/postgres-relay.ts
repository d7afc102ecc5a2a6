import { randomUUID } from 'node:crypto';
import { sql } from 'kysely';
import type { Logger } from '../../logging/logger.ts';
import { keepConnection } from '../platform/postgres/standing-connection.ts';
import type { Database } from '../platform/tables.ts';
import type { Audience, Relay } from './relay.ts';

const CHANNEL = 'subrosa_changes';
const THIS_PROCESS = randomUUID();

export function notifyPeers(db: Database): Relay {
  return async ({ userId, recordingId }) => {
    await sql`select pg_notify(${CHANNEL}, ${`${THIS_PROCESS} ${userId} ${recordingId}`})`.execute(db);
  };
}

export function listenToPeers(url: string, log: Logger, audience: Audience): Promise<void> {
  return keepConnection(url, log, {
    async begin(client) {
      client.on('notification', ({ payload = '' }) => {
        const [sender, userId, recordingId] = payload.split(' ');
        if (sender !== THIS_PROCESS && userId && recordingId) audience.hear({ userId, recordingId });
      });
      await client.query(`listen ${CHANNEL}`);
      audience.lostTrack();
    },
  });
}
