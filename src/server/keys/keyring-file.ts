import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { chmod, rename } from 'node:fs/promises';
import { join } from 'node:path';
import { lock } from 'proper-lockfile';
import { z } from 'zod';
import { replacePrivateFile } from '../../durable-files.ts';

const ringSchema = z
  .looseObject({
    active: z.string(),
    keys: z.record(z.string(), z.string().min(1)),
    /** When each key was made, for those that Subrosa made. */
    created: z.record(z.string(), z.string()).optional().catch(undefined),
  })
  .refine(({ active, keys }) => Object.hasOwn(keys, active));
export type Ring = z.infer<typeof ringSchema>;

export function ringPath(dataDir: string): string {
  return join(dataDir, '.secret_keys.json');
}

export function readRing(dataDir: string): Ring {
  const path = ringPath(dataDir);
  const text = readFileSync(path, 'utf8');
  try {
    return ringSchema.parse(JSON.parse(text.replace(/^\uFEFF/, '')));
  } catch {
    // The parser's error is left out, because it quotes the file.
    throw new Error(`The signing keys in ${path} are damaged. Restore the file, or remove it to sign everyone out.`);
  }
}

export function withFreshKey(ring?: Ring): Ring {
  const kid = `k${randomBytes(6).toString('hex')}`;
  return {
    ...ring,
    active: kid,
    keys: { ...ring?.keys, [kid]: randomBytes(48).toString('base64url') },
    created: { ...ring?.created, [kid]: new Date().toISOString() },
  };
}

function ringFromLegacyFile(path: string): Ring {
  const secret = readFileSync(path, 'utf8').trim();
  if (!secret) throw new Error(`The signing key in ${path} is empty. Restore the file, or remove it.`);
  return { active: 'legacy', keys: { legacy: secret } };
}

function writeRing(dataDir: string, ring: Ring): Promise<void> {
  return replacePrivateFile(ringPath(dataDir), `${JSON.stringify(ring, null, 2)}\n`);
}

async function readOrCreateRing(dataDir: string): Promise<Ring> {
  const legacyPath = join(dataDir, '.secret_key');
  const legacy = existsSync(legacyPath) ? ringFromLegacyFile(legacyPath) : undefined;
  if (!existsSync(ringPath(dataDir))) await writeRing(dataDir, legacy ?? withFreshKey());
  const ring = readRing(dataDir);
  await chmod(ringPath(dataDir), 0o600);
  if (legacy && legacy.keys.legacy === ring.keys.legacy) {
    await chmod(legacyPath, 0o600);
    await rename(legacyPath, `${legacyPath}.migrated`);
  }
  return ring;
}

/** Changes the ring under a lock that other processes respect. A missing ring is made first; a damaged one never is. */
export async function updateRing(dataDir: string, change: (ring: Ring) => Ring | Promise<Ring>): Promise<Ring> {
  const release = await lock(ringPath(dataDir), {
    realpath: false,
    retries: { retries: 150, factor: 1, minTimeout: 50, maxTimeout: 150, randomize: true },
    stale: 5000,
  });
  try {
    const before = await readOrCreateRing(dataDir);
    const after = await change(before);
    if (after !== before) await writeRing(dataDir, after);
    return after;
  } finally {
    await release();
  }
}
