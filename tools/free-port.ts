import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { errorCode } from '../src/system-errors.ts';

// Below the ports that systems hand out, and apart for each test worker, so nobody takes one while its server starts.
const RANGE = 1000;
const FIRST = 20_000 + (Number(process.env.VITEST_POOL_ID ?? 0) % 12) * RANGE;
let turn = randomInt(RANGE);

export async function freePort(): Promise<number> {
  for (let tries = 0; tries < RANGE; tries++) {
    const port = FIRST + (turn++ % RANGE);
    const probe = createServer().listen(port, '127.0.0.1');
    try {
      await once(probe, 'listening');
      await new Promise((resolve) => probe.close(resolve));
      return port;
    } catch (error) {
      if (errorCode(error) !== 'EADDRINUSE') throw error;
    }
  }
  throw new Error(`No port from ${FIRST} to ${FIRST + RANGE - 1} is free.`);
}
