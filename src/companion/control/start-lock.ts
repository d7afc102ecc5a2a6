import { randomBytes, randomInt } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorCode } from '../../system-errors.ts';

// With its random part, no longer than `control.sock`, whose path is known to fit.
const CLAIM = 'turn';
const TIMEOUT_MS = 30_000;
const MAX_PAUSE_MS = 200;

/** Whether a living process has this socket. One that is too busy to take the call counts. */
export function isHeld(address: string): Promise<boolean> {
  const probe = connect(address);
  return once(probe, 'connect')
    .then(
      () => true,
      (error: unknown) => !['ENOENT', 'ECONNREFUSED', 'ENOTSOCK'].includes(errorCode(error) ?? ''),
    )
    .finally(() => probe.destroy());
}

/**
 * Runs `work` while no other process does so in this folder. Each listens on a socket of its own and only then looks for
 * others, so of two at least one sees the other and steps back. Unlike a lock file, a claim ends with a killed process.
 */
export async function withStartLock(folder: string, work: () => Promise<void>): Promise<void> {
  const deadline = performance.now() + TIMEOUT_MS;
  while (performance.now() < deadline) {
    const own = CLAIM + randomBytes(4).toString('hex');
    const claim = createServer((socket) => socket.destroy());
    await once(claim.listen(join(folder, own)), 'listening');
    try {
      const others = readdirSync(folder).filter((name) => name.startsWith(CLAIM) && name !== own);
      const held = await Promise.all(others.map((name) => isHeld(join(folder, name))));
      if (!held.includes(true)) return await work();
    } finally {
      claim.close();
    }
    await sleep(randomInt(MAX_PAUSE_MS));
  }
  throw new Error('Another Companion is starting, and seems to be stuck. End it, and try again.');
}
