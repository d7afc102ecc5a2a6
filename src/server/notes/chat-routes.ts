import { MAX_CHAT_TEST_MINUTES } from '../../protocol/chat-services.ts';
import {
  findServersInputSchema,
  foundServersSchema,
  modelListInputSchema,
  servedModelsSchema,
} from '../../protocol/endpoints.ts';
import { type ChatStatus, chatStatusSchema } from '../../protocol/notes.ts';
import type { App } from '../http/types.ts';
import type { RetryPolicy } from '../model-servers/client.ts';
import { findServers, listModels } from '../model-servers/finding.ts';
import { endpointRoutes, type TestOutcome, whileAdminWaits } from '../model-servers/routes.ts';
import { type Endpoint, endpointFrom, readEndpoint } from '../model-servers/stored.ts';
import type { Services } from '../services.ts';
import { writeLines } from './compose.ts';

const SAMPLE = [
  { speaker: 'Speaker 1', start: 0, text: 'We have decided to open the new library on the first of June.' },
  { speaker: 'Speaker 2', start: 5, text: 'Good. I will order the shelves tomorrow.' },
];

/** Ollama stops loading a model when the caller leaves, so one long try does what several short ones cannot. */
const RETRIES: RetryPolicy = { timeoutMs: MAX_CHAT_TEST_MINUTES * 60_000, tries: 1, firstPauseMs: 0 };

/** A model passes if it can write notes that cite their passages. */
async function testChat(endpoint: Endpoint, signal: AbortSignal): Promise<TestOutcome> {
  const chat = { model: endpoint.model, endpoint: async () => endpoint, retries: RETRIES, signal };
  const { lines } = await writeLines(chat, { heldAt: Date.now(), passages: SAMPLE, liveNotes: [] });
  const answer = lines[0]?.text ?? '';
  return { answer: endpoint.key ? answer.replaceAll(endpoint.key, '[key]') : answer, options: {} };
}

export function chatRoutes(app: App, services: Services): void {
  endpointRoutes(app, services, 'chat', testChat);

  app.post(
    '/endpoints/chat/find',
    {
      config: { access: 'admin' },
      schema: {
        summary: 'Look for chat services on the server’s own machine',
        body: findServersInputSchema,
        response: { 200: foundServersSchema },
      },
    },
    async (request) => ({ items: await findServers(request.body.ports) }),
  );

  app.post(
    '/endpoints/chat/models',
    {
      config: { access: 'admin' },
      schema: {
        summary: 'List the models of a chat service, and store nothing',
        description: 'If the service gives no list, the answer is 422 `endpoint_failed`.',
        body: modelListInputSchema,
        response: { 200: servedModelsSchema },
      },
    },
    ({ body }, reply) =>
      whileAdminWaits(reply, 'chat', body.url, async (signal) => ({
        models: await listModels(await endpointFrom(services, 'chat', { ...body, model: '' }), signal),
      })),
  );

  app.get(
    '/chat',
    {
      config: { access: 'user' },
      schema: {
        summary: 'The model that writes notes and answers, and the host that text is sent to',
        response: { 200: chatStatusSchema },
      },
    },
    async (): Promise<ChatStatus> => {
      const stored = await readEndpoint(services.db, 'chat');
      return { model: stored?.model ?? null, text_sent_to: stored && new URL(stored.url).host };
    },
  );
}
