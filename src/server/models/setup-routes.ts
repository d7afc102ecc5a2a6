import { z } from 'zod';
import { type ModelSetup, modelPlanSchema, modelSetupSchema, usualLanguagesSchema } from '../../protocol/models.ts';
import { actorOf } from '../access/actor.ts';
import { DONE, doneSchema } from '../http/done.ts';
import type { App } from '../http/types.ts';
import { readSetting, saveSetting } from '../platform/stored-settings.ts';
import type { Services } from '../services.ts';
import { transcriptionStatus } from './active.ts';
import { readChoice } from './folder.ts';
import { setUsualLanguages } from './manage.ts';
import { planModels, thisMachine } from './plan.ts';
import type { ModelTasks } from './tasks.ts';

const config = { access: 'admin' } as const;
const DISMISSED = 'model-setup-dismissed';

const planQuerySchema = z.object({
  languages: z
    .string()
    .transform((list) => list.split(','))
    .pipe(usualLanguagesSchema)
    .describe('Codes, with commas between them'),
});

export function setupRoutes(app: App, services: Services, tasks: ModelTasks): void {
  const { db } = services;
  const { dataDir } = services.settings;

  async function presentSetup(): Promise<ModelSetup> {
    const steps = tasks.setupSteps;
    const isOpen = steps.length > 0 || (await transcriptionStatus(services)).is_built_in;
    const is_offered = isOpen && !(await readSetting(db, DISMISSED, z.object({})));
    return { is_offered, languages: (await readChoice(dataDir)).usual_languages, steps };
  }

  app.get(
    '/model-plan',
    {
      config,
      schema: {
        summary: 'The best models for some languages and this machine',
        querystring: planQuerySchema,
        response: { 200: modelPlanSchema },
      },
    },
    async (request) => planModels(dataDir, request.query.languages, await thisMachine(dataDir)),
  );

  app.get(
    '/model-setup',
    { config, schema: { summary: 'The progress of the set-up of models', response: { 200: modelSetupSchema } } },
    presentSetup,
  );

  app.post(
    '/model-setup',
    {
      config,
      schema: {
        summary: 'Say which languages people meet in, and begin to install the best models for them',
        description: 'The answer is 409 while another installation runs.',
        body: z.object({ languages: usualLanguagesSchema }),
        response: { 202: modelSetupSchema },
      },
    },
    async (request, reply) => {
      const { languages } = request.body;
      const change = { dataDir, db, actor: actorOf(request) };
      tasks.refuseIfBusy();
      const plan = await planModels(dataDir, languages, await thisMachine(dataDir));
      await setUsualLanguages(change, languages);
      tasks.startSetup(change, plan);
      return reply.status(202).send(await presentSetup());
    },
  );

  app.delete(
    '/model-setup',
    {
      config,
      schema: { summary: 'Decline the set-up of models, or dismiss its outcome', response: { 200: doneSchema } },
    },
    async () => {
      await saveSetting(db, DISMISSED, {});
      if (!tasks.setupSteps.some(({ state }) => state === 'running')) tasks.setupSteps = [];
      return DONE;
    },
  );
}
