import { startPostgresServer } from '../postgres-server.ts';
import { startRelay } from '../relay.ts';
import { type BenchServer, type Launch, setUp, whileServing, withDataFolder } from './server.ts';
import { uploadCalls } from './uploads.ts';

const MEETINGS = 100;
const DELAY_MS = 5;

/** Two servers on one PostgreSQL that is 5 ms away. They share a data folder, and leave transcription to workers. */
export async function benchCluster(): Promise<void> {
  const postgres = await startPostgresServer();
  const relay = await startRelay(Number(new URL(postgres.url).port), DELAY_MS);
  const DATABASE_URL = Object.assign(new URL(postgres.url), { port: relay.port }).href;
  const launch: Launch = { settings: { DATABASE_URL }, flags: ['--no-worker'] };
  const withOneMore = (dataDir: string, use: (server: BenchServer) => Promise<void>): Promise<void> =>
    whileServing(dataDir, async (server) => use(await setUp(dataDir, server)), launch);
  try {
    await withDataFolder((dataDir) =>
      withOneMore(dataDir, (first) =>
        withOneMore(dataDir, (second) =>
          uploadCalls([first, second], MEETINGS, { isWatched: false, joinWithinSeconds: 15 }),
        ),
      ),
    );
  } finally {
    relay.stop();
    await postgres.stop();
  }
}
