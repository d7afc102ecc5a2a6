import { afterAll, beforeAll, onTestFinished, vi } from 'vitest';
import { TestServer } from './server.ts';

/** A server that is not yet started, and ends with the current test. */
export async function stoppedServer(settings) {
  const server = await TestServer.create(settings);
  onTestFinished(() => server.stop());
  return server;
}

/** A running server that ends with the current test. */
export async function ownServer(settings) {
  return (await stoppedServer(settings)).start();
}

/** One running, set-up server for a whole file. The result gets `server` and `owner` before the first test. */
export function sharedServer(settings) {
  const shared = {};
  beforeAll(async () => {
    shared.server = await TestServer.create(settings);
    await shared.server.start();
    shared.owner = await shared.server.setUp();
  });
  afterAll(() => shared.server.stop());
  return shared;
}

/** Gives the next test on a shared server an empty library and audio store. Only `client` may have made meetings. */
export async function deleteEveryMeeting(client) {
  for (const { id } of client.server.sql('select id from recordings')) await client.delete(`/recordings/${id}`);
  await vi.waitUntil(() => client.server.files('audio').length === 0, 60_000);
}
