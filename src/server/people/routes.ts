import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { mergePersonSchema, personDetailSchema, personListSchema, renamePersonSchema } from '../../protocol/people.ts';
import { actorOf } from '../access/actor.ts';
import { callerOf } from '../access/caller.ts';
import { DONE, doneSchema } from '../http/done.ts';
import type { App } from '../http/types.ts';
import { activeVoiceModel } from '../models/active.ts';
import { audit } from '../platform/audit-trail.ts';
import { peopleLock } from '../platform/locks.ts';
import type { PersonRow, Transaction } from '../platform/tables.ts';
import { write } from '../platform/transactions.ts';
import type { Services } from '../services.ts';
import { findPerson, forgetVoice, mergePeople, renamePerson } from './people.ts';
import { describePerson, listPeople } from './queries.ts';

const params = z.object({ id: z.uuid().toLowerCase() });
const config = { access: 'user' } as const;

export function peopleRoutes(app: App, services: Services): void {
  const { db } = services;
  const voiceModel = (): Promise<string | null> => activeVoiceModel(services.settings.dataDir);

  async function changePerson(
    request: FastifyRequest<{ Params: { id: string } }>,
    change: (tx: Transaction, person: PersonRow) => Promise<void>,
  ): Promise<typeof DONE> {
    const ownerId = callerOf(request).user.id;
    await write(db, [peopleLock(ownerId)], async (tx) => change(tx, await findPerson(tx, ownerId, request.params.id)));
    return DONE;
  }

  app.get(
    '/people',
    { config, schema: { summary: 'The people named in your meetings', response: { 200: personListSchema } } },
    async (request) => ({ items: await listPeople(db, callerOf(request).user.id, await voiceModel()) }),
  );

  app.get(
    '/people/:id',
    { config, schema: { summary: 'A person and their meetings', params, response: { 200: personDetailSchema } } },
    async (request) => describePerson(db, callerOf(request).user.id, await voiceModel(), request.params.id),
  );

  app.patch(
    '/people/:id',
    {
      config,
      schema: {
        summary: 'Rename a person in all meetings',
        params,
        body: renamePersonSchema,
        response: { 200: doneSchema },
      },
    },
    (request) => changePerson(request, (tx, person) => renamePerson(tx, person, request.body.name)),
  );

  app.post(
    '/people/:id/merge',
    {
      config,
      schema: {
        summary: "Give a person's meetings and voice to another",
        params,
        body: mergePersonSchema,
        response: { 200: doneSchema },
      },
    },
    (request) => changePerson(request, (tx, person) => mergePeople(tx, person, request.body.into)),
  );

  app.delete(
    '/people/:id/voice',
    { config, schema: { summary: 'Forget a voice; the name stays', params, response: { 200: doneSchema } } },
    (request) =>
      changePerson(request, async (tx, person) => {
        await forgetVoice(tx, person);
        await audit(tx, actorOf(request), 'voice_forgotten', { detail: person.id });
      }),
  );
}
