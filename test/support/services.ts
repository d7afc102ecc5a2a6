import { createLogger } from '../../src/logging/logger.ts';
import { parseSettings } from '../../src/server/platform/settings.ts';
import { openServices } from '../../src/server/services.ts';
import { TestServer } from './server.ts';

/** Opens a new installation in this process, on the database and audio store that the project's servers use. */
export async function withServices(use) {
  const installation = await TestServer.create({ SUBROSA_PORT: undefined });
  const services = await openServices(parseSettings(installation.settings), createLogger('silent'), 'worker');
  try {
    return await use(services);
  } finally {
    await services.db.destroy();
    await installation.stop();
  }
}
