import { defineConfig, type TestProjectInlineConfiguration } from 'vitest/config';
import { parseCLI } from 'vitest/node';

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
  'test/server/notes/chat.test.ts',
  'test/server/picking/**',
  'test/server/ask/rank.test.ts',
];

// That second run has to be asked for, so that naming a file runs it once.
const { options } = parseCLI(['vitest', ...process.argv.slice(2)], { allowUnknownOptions: true });
const againOnPostgres = [options.project].flat().includes('postgres') ? ['test/server/**/*.test.ts'] : [];

// Projects do not extend the root's settings, because each would then repeat its build.
function project(settings: TestProjectInlineConfiguration['test']): TestProjectInlineConfiguration {
  return {
    test: {
      // Tests start real servers, models and browsers, on machines with as few as two cores.
      testTimeout: 120_000,
      hookTimeout: 120_000,
      maxWorkers: 2,
      expect: { requireAssertions: true, poll: { timeout: 60_000, interval: 50 } },
      ...settings,
    },
  };
}

export default defineConfig({
  test: {
    globalSetup: 'test/support/build-first.ts',
    // For `npm run test:shuffled`. Vitest's own flag would also replace each project's `groupOrder`.
    sequence: { shuffle: { tests: options.mode === 'shuffled' } },
    projects: [
      project({
        name: 'quick',
        include: ['test/**/*.test.ts'],
        exclude: [SLOW, ONLY_ON_POSTGRES, WITH_MODELS],
        maxWorkers: 3,
      }),
      // Browsers, outages, repeated kills and audio in real time, which take minutes and need some room.
      project({ name: 'slow', include: [SLOW], sequence: { groupOrder: 1 } }),
      project({
        name: 'postgres',
        include: [ONLY_ON_POSTGRES, ...againOnPostgres],
        exclude: [WITH_MODELS, ...NOT_AGAIN_ON_POSTGRES],
        globalSetup: 'test/support/postgres-project.ts',
        setupFiles: 'test/support/postgres-worker.ts',
        maxWorkers: 3,
        sequence: { groupOrder: 2 },
      }),
      // These need the data folder that `npm run models:test` makes, named by SUBROSA_TEST_MODELS.
      project({ name: 'models', include: [WITH_MODELS], sequence: { groupOrder: 3 } }),
    ],
  },
});
