import { z } from 'zod';
import type { EndpointInput, EndpointKind } from '../../protocol/endpoints.ts';
import { ApiError } from '../http/errors.ts';
import { readSetting, writeSetting } from '../platform/stored-settings.ts';
import type { Database, Transaction } from '../platform/tables.ts';
import type { Services } from '../services.ts';
import { tidyAddress } from './address.ts';
import { EndpointError } from './errors.ts';
import { isOutside } from './proxy.ts';

const storedSchema = z.object({
  url: z.string(),
  model: z.string(),
  sealed_key: z.string().nullable(),
  /** Fields for each request, as the test found them to work. */
  options: z.record(z.string(), z.union([z.string(), z.array(z.string())])),
  /** The route that the test found, if a service may have one of several. */
  path: z.string().optional(),
  /** Left out by versions that used no proxy. Their endpoints passed the test directly, and keep to that way. */
  is_outside: z.boolean().optional(),
});
export type StoredEndpoint = z.infer<typeof storedSchema>;

export interface Endpoint {
  /** The base address or the full one, as `tidyAddress` spells it. */
  url: string;
  model: string;
  /** Empty for none. */
  key: string;
  /** Only a service outside this network is reached through a proxy. */
  isOutside: boolean;
}

export function readEndpoint(db: Database, kind: EndpointKind): Promise<StoredEndpoint | null> {
  return readSetting(db, `${kind}_endpoint`, storedSchema);
}

export function writeEndpoint(tx: Transaction, kind: EndpointKind, endpoint: StoredEndpoint | null): Promise<void> {
  return writeSetting(tx, `${kind}_endpoint`, endpoint);
}

async function keyOf({ secrets }: Services, { sealed_key }: StoredEndpoint): Promise<string> {
  if (!sealed_key) return '';
  return secrets.open(sealed_key).catch(() => {
    throw new EndpointError('has a stored API key that cannot be unlocked. An admin must enter it again');
  });
}

/** The endpoint that a job began with, with today's key. Refuses once an admin has turned it off or replaced it. */
export async function unsealIfCurrent(
  services: Services,
  kind: EndpointKind,
  began: StoredEndpoint,
): Promise<Endpoint> {
  const stored = await readEndpoint(services.db, kind);
  if (stored?.url !== began.url) throw new EndpointError('was turned off or replaced during the work. Try again');
  return {
    url: began.url,
    model: began.model,
    key: await keyOf(services, stored),
    isOutside: stored.is_outside ?? false,
  };
}

/** A stored key goes only to the address that it was typed for. */
async function keyFor(services: Services, kind: EndpointKind, url: string): Promise<string> {
  const stored = await readEndpoint(services.db, kind);
  if (!stored?.sealed_key) return '';
  if (stored.url === url) return keyOf(services, stored);
  throw new ApiError('invalid_request', 'api_key: the address has changed, so give the key again, or an empty one.');
}

export async function endpointFrom(services: Services, kind: EndpointKind, input: EndpointInput): Promise<Endpoint> {
  const url = tidyAddress(input.url);
  const key = input.api_key ?? (await keyFor(services, kind, url));
  return { url, model: input.model, key, isOutside: await isOutside(url) };
}
