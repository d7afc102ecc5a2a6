import { z } from 'zod';
import type { EndpointInput, EndpointKind } from '../../protocol/endpoints.ts';
import { ApiError } from '../http/errors.ts';
import { readSetting, writeSetting } from '../platform/stored-settings.ts';
import type { Database, Transaction } from '../platform/tables.ts';
import type { Services } from '../services.ts';
import { EndpointError } from './errors.ts';

const storedSchema = z.object({
  url: z.string(),
  model: z.string(),
  sealed_key: z.string().nullable(),
  /** Fields for each request, as the test found them to work. */
  options: z.record(z.string(), z.string()),
});
export type StoredEndpoint = z.infer<typeof storedSchema>;

export interface Endpoint {
  /** With no slash at its end. */
  url: string;
  model: string;
  /** Empty for none. */
  key: string;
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
  return { url: began.url, model: began.model, key: await keyOf(services, stored) };
}

/** A stored key goes only to the address that it was typed for. */
export async function endpointFrom(services: Services, kind: EndpointKind, input: EndpointInput): Promise<Endpoint> {
  const url = new URL(input.url).href.replace(/\/+$/, '');
  const { model, api_key } = input;
  const stored = await readEndpoint(services.db, kind);
  if (api_key !== undefined || !stored?.sealed_key) return { url, model, key: api_key ?? '' };
  if (stored.url === url) return { url, model, key: await keyOf(services, stored) };
  throw new ApiError('invalid_request', 'api_key: the address has changed, so give the key again, or an empty one.');
}
