import swagger from '@fastify/swagger';
import { jsonSchemaTransform } from 'fastify-type-provider-zod';
import { packageVersion } from '../../package-files.ts';
import { errorBodySchema } from '../../protocol/errors.ts';
import { SESSION_COOKIE } from '../access/cookie.ts';
import type { App } from '../http/types.ts';
import type { Access } from './gates.ts';

function securityFor(access: Access | undefined): Record<string, string[]>[] {
  if (access === 'anyone' || access === 'not-a-browser') return [];
  if (access === 'pairing' || access === 'any-pairing') return [{ bearer: [] }];
  if (access === 'browser') return [{ cookie: [] }];
  return access === 'bootstrap' ? [{ bootstrap: [] }] : [{ cookie: [] }, { bearer: [] }];
}

/** Describes the routes that are added after it, from their schemas and declared access. */
export async function describeRoutes(app: App): Promise<void> {
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: { title: 'Subrosa', version: packageVersion() },
      components: {
        securitySchemes: {
          cookie: { type: 'apiKey', in: 'cookie', name: SESSION_COOKIE },
          bearer: { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' },
          bootstrap: { type: 'http', scheme: 'Bootstrap' },
        },
      },
    },
    transform(input) {
      const response = { ...(input.schema?.response as object | undefined), default: errorBodySchema };
      const security = securityFor(input.route.config?.access);
      return jsonSchemaTransform({ ...input, schema: { ...input.schema, response, security } });
    },
  });
}
