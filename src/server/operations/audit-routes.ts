import { auditFilterSchema, auditPageSchema } from '../../protocol/audit.ts';
import type { App } from '../http/types.ts';
import { readTrail } from '../platform/audit-trail.ts';
import type { Services } from '../services.ts';

export function auditRoutes(app: App, { db }: Services): void {
  app.get(
    '/audit',
    {
      config: { access: 'admin' },
      schema: {
        summary: 'The audit trail, newest first',
        description: 'The query filters it by action, user, address and time.',
        querystring: auditFilterSchema,
        response: { 200: auditPageSchema },
      },
    },
    (request) => readTrail(db, request.query),
  );
}
