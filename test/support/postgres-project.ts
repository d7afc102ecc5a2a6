import { startPostgres } from './postgres.ts';

/** Starts the one PostgreSQL that all of the `postgres` project's tests share. */
export default async function setUp(project) {
  const postgres = await startPostgres();
  project.provide('postgresUrl', postgres.url);
  return () => postgres.stop();
}
