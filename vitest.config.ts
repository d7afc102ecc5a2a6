import { defineConfig } from 'vitest/config';

// A file's suffix says which project runs it. A file without one is quick.
const SLOW = 'test/**/*.slow.test.ts';
const ONLY_ON_POSTGRES = 'test/**/*.postgres.test.ts';
const WITH_MODELS = 'test/**/*.models.test.ts';

// The server's tests all run again with data in PostgreSQL and audio in S3, but for these.
const NOT_AGAIN_ON_POSTGRES = [
  // They set up the databases and stores that they need themselves.
  'test/server/backup/**',
  'test/server/platform/{encrypted-blobs,key-file,s3,s3-stores.slow,slow-store.slow}.test.ts',
  // They are about files, text and other services, which are the same with either database.
  'test/server/model-servers/endpoint-*.test.ts',
  'test/server/models/{install,several-downloads,unpack}.test.ts',
  'test/server/notes/{chat,pick}.test.ts',
];

export default defineConfig({
  test: {
    projects: [
      {
        extends: true,
        test: { name: 'quick', include: ['test/**/*.test.ts'], exclude: [SLOW, ONLY_ON_POSTGRES, WITH_MODELS] },
      },
      // Browsers, outages, repeated kills and audio in real time, which take minutes and need some room.
      { extends: true, test: { name: 'slow', maxWorkers: 2, sequence: { groupOrder: 1 }, include: [SLOW] } },
      {
        extends: true,
        test: {
          name: 'postgres',
          globalSetup: 'test/support/postgres-project.ts',
          setupFiles: 'test/support/postgres-worker.ts',
          sequence: { groupOrder: 2 },
          include: [ONLY_ON_POSTGRES, 'test/server/**/*.test.ts'],
          exclude: [WITH_MODELS, ...NOT_AGAIN_ON_POSTGRES],
        },
      },
      // These need the data folder that `npm run models:test` makes, named by SUBROSA_TEST_MODELS.
      { extends: true, test: { name: 'models', maxWorkers: 2, sequence: { groupOrder: 3 }, include: [WITH_MODELS] } },
    ],
    // Tests start real servers, models and browsers, on machines with as few as two cores.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 3,
    expect: { requireAssertions: true, poll: { timeout: 60_000, interval: 50 } },
  },
});
