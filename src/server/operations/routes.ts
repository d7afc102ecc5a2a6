import { packageVersion } from '../../package-files.ts';
import { type Overview, overviewSchema } from '../../protocol/operations.ts';
import type { App } from '../http/types.ts';
import type { Services } from '../services.ts';
import { diskFigures, queueFigures, storageByUser } from './figures.ts';
import type { Metrics } from './metrics.ts';

/** Measures the requests to every route of `app`, so it takes the root and not a group's scope. */
export function metricsRoute(app: App, services: Services): void {
  let loading: Promise<Metrics> | undefined;
  // Loaded after the first answer, which keeps the library out of start-up.
  function metrics(): Promise<Metrics> {
    loading ??= import('./metrics.ts').then(({ createMetrics }) => createMetrics(services));
    return loading;
  }

  app.addHook('onResponse', async ({ method, routeOptions }, { statusCode, elapsedTime }) => {
    (await metrics()).countRequest(method, routeOptions.url ?? 'none', statusCode, elapsedTime / 1000);
  });

  app.get(
    '/api/v1/metrics',
    {
      config: { access: 'metrics' },
      schema: { summary: 'The server’s metrics', description: 'The answer is in Prometheus’s text format.' },
    },
    async (_request, reply) => {
      const { registry } = await metrics();
      const text = await registry.metrics();
      return reply.type(registry.contentType).send(text);
    },
  );
}

export function overviewRoutes(app: App, { db, settings }: Services): void {
  app.get(
    '/system/overview',
    {
      config: { access: 'admin' },
      schema: { summary: 'The queue, storage, and how data is kept', response: { 200: overviewSchema } },
    },
    async (): Promise<Overview> => ({
      version: packageVersion(),
      database: settings.databaseUrl ? 'postgresql' : 'sqlite',
      audio_store: settings.s3 ? 's3' : 'files',
      data_key: settings.encryptionKey ? 'DATA_ENCRYPTION_KEY' : 'file',
      disk: await diskFigures(settings.dataDir),
      queue: await queueFigures(db),
      storage: await storageByUser(db),
    }),
  );
}
