import { rmSync } from 'node:fs';
import { createLogger } from '../../src/logging/logger.ts';
import { buildApp } from '../../src/server/app/build-app.ts';
import { parseSettings } from '../../src/server/platform/settings.ts';
import { openServices } from '../../src/server/services.ts';
import { temporaryFolder } from './server.ts';

/** Builds the real app in this process, without listening. */
export async function withBuiltApp(use) {
  const dataDir = temporaryFolder();
  const services = await openServices(parseSettings({ SUBROSA_DATA_DIR: dataDir }), createLogger('silent'));
  try {
    return await use(await buildApp(services, null));
  } finally {
    await services.db.destroy();
    rmSync(dataDir, { recursive: true });
  }
}

/** Every route that the server has, so that a test covers new ones by itself. */
export function allRoutes() {
  return withBuiltApp(({ routes }) => routes);
}

/** A path for `Client.send`, with the route's parameters filled in. */
export function pathOf({ url }, values = {}) {
  const defaults = { track: 'file', speaker_id: '0' };
  const unknownId = '00000000-0000-4000-8000-000000000000';
  return `/${url.replace('*', '').replace(/:(\w+)/g, (_, name) => values[name] ?? defaults[name] ?? unknownId)}`;
}

export function changesState({ method }) {
  return !['GET', 'HEAD'].includes(method);
}

/** These refuse every browser outright. */
export function isForCompanions({ access }) {
  return ['not-a-browser', 'any-pairing', 'pairing'].includes(access);
}

export function needsSignIn(route) {
  return !['anyone', 'bootstrap'].includes(route.access) && !isForCompanions(route);
}

/** The status alone, which an event stream also has. */
export async function statusOf(client, method, path, headers) {
  const response = await client.open(method, path, undefined, headers);
  response.body.on('error', () => {}).destroy();
  return response.statusCode;
}
