import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import {
  languageSchema,
  type ModelList,
  modelListSchema,
  modelTaskSchema,
  transcriptionStatusSchema,
} from '../../protocol/models.ts';
import { SpeechError } from '../../speech/index.ts';
import { actorOf } from '../access/actor.ts';
import { DONE, doneSchema } from '../http/done.ts';
import { ApiError } from '../http/errors.ts';
import type { App } from '../http/types.ts';
import { endpointRoutes } from '../model-servers/routes.ts';
import type { Services } from '../services.ts';
import { transcriptionStatus } from './active.ts';
import { ModelError } from './errors.ts';
import { readChoice } from './folder.ts';
import { ownLanguageRoutes } from './language-routes.ts';
import { findModel, listModels } from './list.ts';
import { type ModelChange, removeModel, setLanguage } from './manage.ts';
import { testTranscription } from './remote.ts';
import { setupRoutes } from './setup-routes.ts';
import { ModelTasks } from './tasks.ts';

const params = z.object({ id: z.string() });
const config = { access: 'admin' } as const;

/** Throwing hands the error on to the app's own handler. */
function rethrowAsRefusal(error: unknown): never {
  if (error instanceof ModelError) throw new ApiError(error.code, error.message);
  throw error instanceof SpeechError ? new ApiError('conflict', error.message) : error;
}

export function modelRoutes(app: App, services: Services): void {
  const { dataDir } = services.settings;
  const tasks = new ModelTasks(services.log);
  const changeBy = (request: FastifyRequest): ModelChange => ({ dataDir, db: services.db, actor: actorOf(request) });
  app.setErrorHandler(rethrowAsRefusal);
  app.addHook('onClose', () => tasks.clear());
  endpointRoutes(app, services, 'transcription', testTranscription);
  ownLanguageRoutes(app, services);
  setupRoutes(app, services, tasks);

  app.get(
    '/transcription',
    {
      config: { access: 'user' },
      schema: { summary: 'What transcribes new meetings, and where', response: { 200: transcriptionStatusSchema } },
    },
    () => transcriptionStatus(services),
  );

  app.put(
    '/transcription/language',
    {
      config,
      schema: {
        summary: 'Set the server’s default language for meetings',
        body: z.object({ language: languageSchema }),
        response: { 200: doneSchema },
      },
    },
    (request) => setLanguage(changeBy(request), request.body.language).then(() => DONE),
  );

  app.get(
    '/models',
    {
      config,
      schema: {
        summary: 'The models for speech and for search',
        description:
          '`task` has the `step` and `fraction` of an installation that is running, or the `error` of one that ' +
          'failed.',
        response: { 200: modelListSchema },
      },
    },
    async (): Promise<ModelList> => {
      // Read first, so that a task which has ended never comes with the list from before its end.
      const task = tasks.current;
      const models = await listModels(dataDir);
      return {
        task,
        // Released programs know only two kinds of item.
        items: models.filter(({ kind }) => kind !== 'text'),
        text_models: models.filter(({ kind }) => kind === 'text'),
        language: (await readChoice(dataDir)).language,
      };
    },
  );

  app.post(
    '/models/:id/install',
    {
      config,
      schema: {
        summary: 'Begin to install a model, test it and use it',
        description:
          'A model that is already installed is only tested and used. The answer is 409 while another ' +
          'installation runs.',
        params,
        response: { 202: modelTaskSchema },
      },
    },
    async (request, reply) => {
      const { id } = await findModel(dataDir, request.params.id);
      return reply.status(202).send(tasks.start(changeBy(request), id));
    },
  );

  app.delete(
    '/model-task',
    {
      config,
      schema: {
        summary: 'Stop the installation or set-up of models, or dismiss its failure',
        response: { 200: doneSchema },
      },
    },
    () => tasks.clear().then(() => DONE),
  );

  app.delete(
    '/models/:id',
    {
      config,
      schema: {
        summary: 'Remove a model that is not in use',
        description:
          'The answer is 409 if it is in use, except for a text model. Removing that ends finding by meaning.',
        params,
        response: { 200: doneSchema },
      },
    },
    async (request) => {
      tasks.refuseIfBusy();
      await removeModel(changeBy(request), request.params.id);
      return DONE;
    },
  );
}
