// Which chat services run on this machine, and which models a service has.
import { z } from 'zod';
import type { FoundServer } from '../../protocol/endpoints.ts';
import { toOneLine } from '../../protocol/text.ts';
import { isAzure } from './address.ts';
import { callEndpoint } from './client.ts';
import { EndpointError } from './errors.ts';
import type { Endpoint } from './stored.ts';

const MAX_FIND_MS = 2000;
const MAX_LIST_MS = 15_000;
const MAX_MODELS = 1000;
const MAX_MODEL_NAME_LENGTH = 200;

const NOT_FOR_CHAT = /embed|rerank|whisper|moderation|dall-e|\btts\b/i;
/** By whom each program says that its models are owned. */
const PROGRAMS = new Map([
  ['library', 'Ollama'],
  ['organization_owner', 'LM Studio'],
  ['llamacpp', 'llama.cpp'],
]);

const modelSchema = z.object({ id: z.string(), owned_by: z.string().catch('') });
type Model = z.infer<typeof modelSchema>;

const listSchema = z.union([
  z.object({ data: z.array(modelSchema) }).transform(({ data }) => data),
  // From an Ollama that has no models yet.
  z.object({ object: z.literal('list'), data: z.null() }).transform((): Model[] => []),
  z.array(modelSchema),
]);

function fetchModels(endpoint: Endpoint, timeoutMs: number, signal: AbortSignal): Promise<Model[]> {
  const url = endpoint.url.replace(/\/chat\/completions$/, '');
  return callEndpoint({
    endpoint: async () => ({ ...endpoint, url }),
    path: '/models',
    answerSchema: listSchema,
    retries: { timeoutMs, tries: 1, firstPauseMs: 0 },
    signal,
  });
}

function chatNames(models: Model[]): string[] {
  const names = models.slice(0, MAX_MODELS).map(({ id }) => toOneLine(id));
  const usable = names.filter((name) => name && name.length <= MAX_MODEL_NAME_LENGTH && !NOT_FOR_CHAT.test(name));
  return [...new Set(usable)].sort();
}

/** Rejects with an `EndpointError`. */
export async function listModels(endpoint: Endpoint, signal: AbortSignal): Promise<string[]> {
  if (isAzure(endpoint.url))
    throw new EndpointError('does not list its deployments. Type the name of yours as the model');
  return chatNames(await fetchModels(endpoint, MAX_LIST_MS, signal));
}

async function serverAt(port: number): Promise<FoundServer | null> {
  const endpoint = { url: `http://127.0.0.1:${port}/v1`, model: '', key: '', isOutside: false };
  const models = await fetchModels(endpoint, MAX_FIND_MS, AbortSignal.timeout(MAX_FIND_MS)).catch(() => null);
  if (!models) return null;
  const name = models.map(({ owned_by }) => PROGRAMS.get(owned_by)).find(Boolean) ?? null;
  return { name, url: endpoint.url, models: chatNames(models) };
}

/** Sends no key and uses no proxy. Whatever does not answer with a list of models is passed over. */
export async function findServers(ports: number[]): Promise<FoundServer[]> {
  const found = await Promise.all([...new Set(ports)].map(serverAt));
  return found.filter((server) => server !== null);
}
