import { existsSync } from 'node:fs';
import type { Server } from 'node:tls';
import type { Logger } from '../../logging/logger.ts';
import { errorMessage } from '../../system-errors.ts';
import { repeat } from './repeat.ts';
import type { Settings } from './settings.ts';
import { fingerprintOf, loadTls, readTls, selfSignedFolder, type TlsPair } from './tls.ts';

// The files are read, not watched: a watch misses swapped links, and changes on network file systems.
const CHECK_MS = 2000;

export interface TlsRenewal {
  /** Looks at once, and logs the outcome. It also replaces a self-signed folder that has been removed. */
  reload(): Promise<void>;
  stop(): Promise<void>;
}

/** Gives new connections the pair that is on disk, as long as that can be used. Open ones are left alone. */
export function followRenewals(server: Server, first: TlsPair, settings: Settings, log: Logger): TlsRenewal {
  let current = first;
  let lastProblem: string | undefined;
  let lastCheck = Promise.resolve();

  async function takeUp(isAskedFor: boolean): Promise<void> {
    const mayMakeOne = isAskedFor && !existsSync(selfSignedFolder(settings));
    const pair = await (mayMakeOne ? loadTls(settings) : readTls(settings));
    lastProblem = undefined;
    if (pair && (pair.cert !== current.cert || pair.key !== current.key)) {
      server.setSecureContext(pair);
      current = pair;
      log.info({ fingerprint: fingerprintOf(pair) }, 'A new certificate is in use');
    } else if (isAskedFor) {
      log.info('The certificate has not changed');
    }
  }

  function report(error: unknown): void {
    const problem = errorMessage(error);
    if (problem !== lastProblem) log.warn(`The old certificate stays in use. ${problem}`);
    lastProblem = problem;
  }

  /** One at a time, so that an earlier reading never replaces a later one. */
  function check(isAskedFor: boolean): Promise<void> {
    if (isAskedFor) lastProblem = undefined;
    lastCheck = lastCheck.then(() => takeUp(isAskedFor)).catch(report);
    return lastCheck;
  }

  return { reload: () => check(true), stop: repeat(CHECK_MS, () => check(false), report).stop };
}
