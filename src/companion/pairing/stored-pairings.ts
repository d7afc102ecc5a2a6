import { z } from 'zod';
import { neverLog } from '../../logging/logger.ts';
import { redeemedSchema } from '../../protocol/companion.ts';
import type { SecretStore } from '../secrets/types.ts';

const pairingSchema = redeemedSchema.extend({
  origin: z.string(),
  /** SHA-256 of the server's certificate. */
  pin: z.string().min(1),
  /** By this computer's clock, which may differ from the server's. */
  renew_at: z.number(),
});
export type Pairing = z.infer<typeof pairingSchema>;

const trustSchema = z.object({
  version: z.literal(1),
  current: pairingSchema.nullable(),
  /** Redeemed, but not yet confirmed by its server. */
  pending: pairingSchema.nullable(),
  /** Earlier pairings that their servers have yet to hear the end of. */
  retired: z.array(pairingSchema),
});
export type Trust = Omit<z.infer<typeof trustSchema>, 'version'>;

export const NO_TRUST: Trust = { current: null, pending: null, retired: [] };

export function allPairings({ current, pending, retired }: Trust): Pairing[] {
  return [current, pending, ...retired].filter((pairing) => pairing !== null);
}

function keptOutOfLogs(trust: Trust): Trust {
  for (const { credential, control_secret } of allPairings(trust)) [credential, control_secret].forEach(neverLog);
  return trust;
}

export async function readTrust(store: SecretStore): Promise<Trust> {
  const text = await store.read();
  if (text === null) return NO_TRUST;
  try {
    return keptOutOfLogs(trustSchema.parse(JSON.parse(text)));
  } catch {
    // The parser's error is left out, because it quotes the secrets.
    throw new Error('The stored pairing is damaged.');
  }
}

/** All trust is one text, so that one rename changes all of it or none (C10). */
export function writeTrust(store: SecretStore, trust: Trust): Promise<void> {
  return store.write(JSON.stringify({ ...keptOutOfLogs(trust), version: 1 }));
}
