import swagger from '@fastify/swagger';
import { jsonSchemaTransform } from 'fastify-type-provider-zod';
import { packageVersion } from '../../package-files.ts';
import { errorBodySchema } from '../../protocol/errors.ts';
import { SESSION_COOKIE } from '../access/cookie.ts';
import type { App } from '../http/types.ts';
import { CALLERS } from './api-reference/callers.ts';
import { SECTIONS, tagsFor } from './api-reference/sections.ts';
import type { Access } from './gates.ts';

const INTRODUCTION = `A script sends its token in the header \`Authorization: Bearer TOKEN\`. You can make a named token
in Settings → Security, or get one for an hour from \`POST /api/v1/login/access-token\`. A browser uses its session cookie
instead, and can change something only from this server’s own address.

A meeting is called a recording in paths and fields. Times within it are in seconds, and dates are in ISO 8601. A meeting
that is neither yours nor shared with you answers 404, as a missing one does.

A JSON body may have up to 64 KiB, unless its route says otherwise. If an answer has the header \`Retry-After\`, wait for
that many seconds and send the same request again.`;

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
      info: { title: 'Subrosa', version: packageVersion(), description: INTRODUCTION },
      tags: Object.keys(SECTIONS).map((name) => ({ name })),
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
      const access = input.route.config?.access;
      const added = { security: securityFor(access), 'x-callers': access && CALLERS[access], tags: tagsFor(input.url) };
      return jsonSchemaTransform({ ...input, schema: { ...input.schema, response, ...added } });
    },
  });
}
