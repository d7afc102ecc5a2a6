import { z } from 'zod';
import { credentialsSchema, userSchema } from '../../protocol/accounts.ts';
import { type SigningKeys, signingKeysSchema } from '../../protocol/security.ts';
import { type SystemStatus, systemStatusSchema } from '../../protocol/system.ts';
import { createFirstOwner, isInitialised } from '../accounts/setup.ts';
import { presentUser } from '../accounts/users.ts';
import type { App } from '../http/types.ts';
import { describeKeys } from '../keys/key-status.ts';
import type { Services } from '../services.ts';

export function healthRoute(app: App): void {
  app.get(
    '/api/health',
    {
      config: { access: 'anyone' },
      schema: { summary: 'Check that the server is ready', response: { 200: z.object({ status: z.string() }) } },
    },
    async () => ({ status: 'ok' }),
  );
}

export function systemRoutes(app: App, services: Services): void {
  const { db, settings } = services;

  app.get('/openapi.json', { config: { access: 'anyone' }, schema: { hide: true } }, async () => app.swagger());

  app.get(
    '/system/status',
    {
      config: { access: 'anyone' },
      schema: { summary: 'What the web app needs to know before sign-in', response: { 200: systemStatusSchema } },
    },
    async (): Promise<SystemStatus> => {
      const beforeSetup = settings.firstRunPassword ? 'open' : 'unavailable';
      return { setup: (await isInitialised(db)) ? 'done' : beforeSetup, web_app_url: settings.origin };
    },
  );

  app.post(
    '/system/setup',
    {
      config: { access: 'bootstrap' },
      schema: { summary: 'Create the first owner', body: credentialsSchema, response: { 201: userSchema } },
    },
    async (request, reply) =>
      reply.status(201).send(presentUser(await createFirstOwner(services, request, request.body))),
  );

  app.get(
    '/system/keys',
    {
      config: { access: 'admin' },
      schema: { summary: 'The signing keys, without their secrets', response: { 200: signingKeysSchema } },
    },
    async (): Promise<SigningKeys> => ({
      source: settings.secretKey ? 'SECRET_KEY' : 'ring',
      items: await describeKeys(db, services.keyring()),
    }),
  );
}
