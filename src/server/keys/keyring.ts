import { statSync } from 'node:fs';
import { neverLog } from '../../logging/logger.ts';
import type { Settings } from '../platform/settings.ts';
import { type Ring, readRing, ringPath, updateRing } from './keyring-file.ts';

/** Gives the signing keys as they are at this moment. */
export type Keyring = () => Ring;

const STATIC_KID = 'static';

export function secretFor(ring: Ring, kid: unknown): string | undefined {
  return typeof kid === 'string' && Object.hasOwn(ring.keys, kid) ? ring.keys[kid] : undefined;
}

/** Looks at the file on every use, so a rotation or pruning from a shell counts from the next request (K7). */
function followRingFile(dataDir: string): Keyring {
  const path = ringPath(dataDir);
  let last: { stamp: string; ring: Ring } | undefined;
  return () => {
    const { ino, ctimeMs, size } = statSync(path);
    const stamp = `${ino} ${ctimeMs} ${size}`;
    if (last?.stamp !== stamp) {
      last = { stamp, ring: readRing(dataDir) };
      Object.values(last.ring.keys).forEach(neverLog);
    }
    return last.ring;
  };
}

export async function openKeyring({ dataDir, secretKey }: Settings): Promise<Keyring> {
  if (secretKey) {
    const ring = { active: STATIC_KID, keys: { [STATIC_KID]: secretKey } };
    return () => ring;
  }
  await updateRing(dataDir, (ring) => ring);
  return followRingFile(dataDir);
}
