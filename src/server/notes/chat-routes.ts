import { type ChatStatus, chatStatusSchema } from '../../protocol/notes.ts';
import type { App } from '../http/types.ts';
import { TEST_RETRIES } from '../model-servers/client.ts';
import { endpointRoutes, type TestOutcome } from '../model-servers/routes.ts';
import { type Endpoint, readEndpoint } from '../model-servers/stored.ts';
import type { Services } from '../services.ts';
import { composeNotes } from './compose.ts';

const SAMPLE = [
  { speaker: 'Speaker 1', start: 0, text: 'We have decided to open the new library on the first of June.' },
  { speaker: 'Speaker 2', start: 5, text: 'Good. I will order the shelves tomorrow.' },
];

/** A model passes if it can write notes that cite their passages. */
async function testChat(endpoint: Endpoint, signal: AbortSignal): Promise<TestOutcome> {
  const chat = { model: endpoint.model, endpoint: async () => endpoint, retries: TEST_RETRIES, signal };
  const [line] = await composeNotes(chat, { heldAt: Date.now(), passages: SAMPLE, liveNotes: [] });
  const answer = line?.text ?? '';
  return { answer: endpoint.key ? answer.replaceAll(endpoint.key, '[key]') : answer, options: {} };
}

export function chatRoutes(app: App, services: Services): void {
  endpointRoutes(app, services, 'chat', testChat);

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
