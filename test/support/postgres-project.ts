import { openPostgresForRestore } from '../../src/server/platform/postgres/open.ts';
import { startPostgres } from './postgres.ts';
import { startS3 } from './s3.ts';

/** Starts the one PostgreSQL and the one S3 server that all of the `postgres` project's tests share. */
export default async function setUp(project) {
  const [postgres, s3] = await Promise.all([startPostgres(), startS3()]);
  const templateUrl = postgres.createDatabase();
  await (await openPostgresForRestore(templateUrl)).destroy();
  project.provide('stores', {
    postgresUrl: postgres.url,
    template: new URL(templateUrl).pathname.slice(1),
    s3: { endpoint: s3.endpoint, folder: s3.folder },
  });
  return () => Promise.all([postgres.stop(), s3.stop()]);
}
