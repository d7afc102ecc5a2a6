import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { noteStyleSchema, templateInputSchema, templateListSchema, templateSchema } from '../../protocol/notes.ts';
import { callerOf } from '../access/caller.ts';
import { DONE, doneSchema } from '../http/done.ts';
import type { App } from '../http/types.ts';
import { accountLock } from '../platform/locks.ts';
import type { Transaction } from '../platform/tables.ts';
import { write } from '../platform/transactions.ts';
import type { Services } from '../services.ts';
import { addTemplate, changeTemplate, findTemplates, removeTemplate, setDefaultStyle, styleFor } from './templates.ts';

const config = { access: 'user' } as const;
const params = z.object({ id: z.uuid().toLowerCase() });
const saving = { body: templateInputSchema, response: { 200: templateSchema } };

export function templateRoutes(app: App, { db }: Services): void {
  function change<Result>(
    request: FastifyRequest,
    work: (tx: Transaction, userId: string) => Promise<Result>,
  ): Promise<Result> {
    const userId = callerOf(request).user.id;
    return write(db, [accountLock(userId)], (tx) => work(tx, userId));
  }

  app.get(
    '/note-templates',
    {
      config,
      schema: {
        summary: 'The templates for a language model’s notes: the built-in ones, and your own',
        response: { 200: templateListSchema },
      },
    },
    async (request) => ({ items: await findTemplates(db, callerOf(request).user.id) }),
  );

  app.post(
    '/note-templates',
    { config, schema: { summary: 'Add a template, which only you can read and use', ...saving } },
    (request) => change(request, (tx, userId) => addTemplate(tx, userId, request.body)),
  );

  app.put(
    '/note-templates/:id',
    { config, schema: { summary: 'Change a template of your own', params, ...saving } },
    (request) => change(request, (tx, userId) => changeTemplate(tx, userId, request.params.id, request.body)),
  );

  app.delete(
    '/note-templates/:id',
    { config, schema: { summary: 'Remove a template of your own', params, response: { 200: doneSchema } } },
    async (request) => {
      await change(request, (tx, userId) => removeTemplate(tx, userId, request.params.id));
      return DONE;
    },
  );

  app.get(
    '/users/me/note-style',
    { config, schema: { summary: 'Your default template and language for notes', response: { 200: noteStyleSchema } } },
    (request) => styleFor(db, callerOf(request).user.id),
  );

  app.patch(
    '/users/me/note-style',
    {
      config,
      schema: {
        summary: 'Change your default template or language for notes',
        body: noteStyleSchema.partial(),
        response: { 200: noteStyleSchema },
      },
    },
    (request) =>
      change(request, async (tx, userId) => {
        await setDefaultStyle(tx, userId, request.body);
        return styleFor(tx, userId);
      }),
  );
}
