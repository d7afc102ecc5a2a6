import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { glossarySchema, termInputSchema, termSchema } from '../../protocol/corrections.ts';
import { callerOf } from '../access/caller.ts';
import { DONE, doneSchema } from '../http/done.ts';
import type { App } from '../http/types.ts';
import { glossaryLock } from '../platform/locks.ts';
import type { Transaction } from '../platform/tables.ts';
import { write } from '../platform/transactions.ts';
import type { Services } from '../services.ts';
import { addTerm, changeTerm, findTerms, removeTerm } from './glossary.ts';

const params = z.object({ id: z.uuid().toLowerCase() });

export function glossaryRoutes(app: App, { db }: Services): void {
  function change<Result>(
    request: FastifyRequest,
    work: (tx: Transaction, userId: string) => Promise<Result>,
  ): Promise<Result> {
    const userId = callerOf(request).user.id;
    return write(db, [glossaryLock(userId)], (tx) => work(tx, userId));
  }

  app.get(
    '/glossary',
    {
      config: { access: 'user' },
      schema: {
        summary: 'Your glossary: the terms that are corrected in your new transcripts',
        response: { 200: glossarySchema },
      },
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
    (request) => change(request, (tx, userId) => addTerm(tx, userId, request.body)),
  );

  app.put(
    '/glossary/:id',
    {
      config: { access: 'user' },
      schema: { summary: 'Change a term', params, body: termInputSchema, response: { 200: termSchema } },
    },
    (request) => change(request, (tx, userId) => changeTerm(tx, userId, { ...request.params, ...request.body })),
  );

  app.delete(
    '/glossary/:id',
    { config: { access: 'user' }, schema: { summary: 'Remove a term', params, response: { 200: doneSchema } } },
    async (request) => {
      await change(request, (tx, userId) => removeTerm(tx, userId, request.params.id));
      return DONE;
    },
  );
}
