import { z } from 'zod';
import { glossarySchema, termInputSchema, termSchema } from '../../protocol/corrections.ts';
import { callerOf } from '../access/route-access.ts';
import { DONE, doneSchema } from '../http/done.ts';
import type { App } from '../http/types.ts';
import type { Services } from '../services.ts';
import { addTerm, changeTerm, findTerms, removeTerm } from './glossary.ts';

const params = z.object({ id: z.uuid().toLowerCase() });

export function glossaryRoutes(app: App, { db }: Services): void {
  app.get(
    '/glossary',
    {
      config: { access: 'user' },
      schema: { summary: 'The terms that are mended in your new transcripts', response: { 200: glossarySchema } },
    },
    async (request) => ({ items: await findTerms(db, callerOf(request).user.id) }),
  );

  app.post(
    '/glossary',
    {
      config: { access: 'user' },
      schema: {
        summary: 'Add a term, or more ways in which a term is misheard',
        body: termInputSchema,
        response: { 200: termSchema },
      },
    },
    (request) => db.transaction().execute((tx) => addTerm(tx, callerOf(request).user.id, request.body)),
  );

  app.put(
    '/glossary/:id',
    {
      config: { access: 'user' },
      schema: { summary: 'Change a term', params, body: termInputSchema, response: { 200: termSchema } },
    },
    (request) =>
      db
        .transaction()
        .execute((tx) => changeTerm(tx, callerOf(request).user.id, { ...request.params, ...request.body })),
  );

  app.delete(
    '/glossary/:id',
    { config: { access: 'user' }, schema: { summary: 'Remove a term', params, response: { 200: doneSchema } } },
    async (request) => {
      await removeTerm(db, callerOf(request).user.id, request.params.id);
      return DONE;
    },
  );
}
