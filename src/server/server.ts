import { Server as TlsServer } from 'node:tls';
import { makePrivateFolder } from '../durable-files.ts';
import type { Logger } from '../logging/logger.ts';
import { errorCode, errorMessage } from '../system-errors.ts';
import { isInitialised, refuseExampleSecret } from './accounts/setup.ts';
import { buildApp } from './app/build-app.ts';
import type { App } from './http/types.ts';
import type { Settings } from './platform/settings.ts';
import { fingerprintOf, loadTls } from './platform/tls.ts';
import { followRenewals } from './platform/tls-renewal.ts';
import { openServices } from './services.ts';
import { startWorker } from './worker.ts';

export interface RunningServer {
  isInitialised: boolean;
  /** SHA-256 of the certificate; null when a proxy ends TLS. */
  fingerprint: string | null;
  reloadCertificate(): Promise<void>;
  close(): Promise<void>;
}

async function listen(app: App, { host, port }: Settings): Promise<void> {
  try {
    await app.listen({ host, port, listenTextResolver: () => 'The server is listening' });
  } catch (error) {
    if (errorCode(error) === 'EADDRINUSE') {
      throw new Error(`Port ${port} is in use. Stop the other program, or set SUBROSA_PORT.`);
    }
    throw new Error(`SUBROSA_HOST and SUBROSA_PORT cannot be used: ${errorMessage(error)}`);
  }
}

/** The web app, the API and, if asked for, a worker. */
export async function startServer(
  settings: Settings,
  log: Logger,
  { hasWorker }: { hasWorker: boolean },
): Promise<RunningServer> {
  await makePrivateFolder(settings.dataDir).catch((error: unknown) => {
    throw new Error(`SUBROSA_DATA_DIR cannot be used: ${errorMessage(error)}`);
  });
  const services = await openServices(settings, log);
  await refuseExampleSecret(services.db, settings);
  const tls = await loadTls(settings);
  const { app } = await buildApp(services, tls);
  await listen(app, settings);
  const renewal = tls && app.server instanceof TlsServer ? followRenewals(app.server, tls, settings, log) : undefined;
  const worker = hasWorker ? await startWorker(services) : undefined;

  return {
    isInitialised: await isInitialised(services.db),
    fingerprint: tls && fingerprintOf(tls),
    reloadCertificate: async () => renewal?.reload(),
    async close() {
      await Promise.all([app.close(), worker?.stop(), renewal?.stop()]);
      await services.db.destroy();
    },
  };
}
