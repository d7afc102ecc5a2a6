import { z } from 'zod';
import { USUAL_CHAT_PORTS } from './chat-services.ts';
import { labelSchema } from './text.ts';

/** The OpenAI-compatible services that an admin can hand work to. */
export type EndpointKind = 'transcription' | 'chat';

/** Any other query might hold a key, and addresses are shown and audited. */
const AZURE_QUERY = /\?api-version=[\w-]{1,30}$/;

function isServiceUrl(text: string): boolean {
  if (!URL.canParse(text)) return false;
  const url = new URL(text);
  return ['http:', 'https:'].includes(url.protocol) && url.href.replace(AZURE_QUERY, '') === url.origin + url.pathname;
}

export const endpointInputSchema = z.object({
  url: z
    .string()
    .trim()
    .max(500)
    .refine(
      isServiceUrl,
      'must be an http:// or https:// address such as https://host/v1, with no password, and no query but api-version',
    )
    .describe('The base address, which usually ends in /v1, or the full address of the route'),
  model: labelSchema(200),
  api_key: z
    .string()
    .trim()
    .max(4096)
    .regex(/^[!-~]*$/, 'must hold only ASCII letters, digits and punctuation')
    .optional()
    .describe('Empty for none. Left out, the stored key is kept, unless the address has changed'),
});
export type EndpointInput = z.infer<typeof endpointInputSchema>;

export const endpointStateSchema = z.object({
  endpoint: z.object({ url: z.string(), model: z.string(), has_key: z.boolean() }).nullable(),
});
export type EndpointState = z.infer<typeof endpointStateSchema>;

export const endpointTestSchema = z.object({ answer: z.string().describe('What the service made of the sample') });
export type EndpointTest = z.infer<typeof endpointTestSchema>;

export const modelListInputSchema = endpointInputSchema.omit({ model: true });

const modelNamesSchema = z.array(z.string()).describe('Without those that are plainly not for chat');
export const servedModelsSchema = z.object({ models: modelNamesSchema });

const MAX_PORTS = 8;

export const findServersInputSchema = z.object({
  ports: z
    .array(z.int().min(1).max(65_535))
    .min(1)
    .max(MAX_PORTS)
    .describe(`Ports of 127.0.0.1. Ollama, LM Studio and llama.cpp usually have ${USUAL_CHAT_PORTS.join(', ')}`),
});

const foundServerSchema = z.object({
  name: z.string().nullable().describe('The program, if its answer shows which it is'),
  url: z.string(),
  models: modelNamesSchema,
});
export type FoundServer = z.infer<typeof foundServerSchema>;
export const foundServersSchema = z.object({ items: z.array(foundServerSchema) });
