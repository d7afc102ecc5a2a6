import { closeSync, fstatSync } from 'node:fs';
import { isatty } from 'node:tty';
import { setFlagsFromString } from 'node:v8';
import { ROOMY_HEAP } from '../heap.ts';
import type { Logger } from '../logging/logger.ts';
import type { Settings } from '../server/platform/settings.ts';

export interface Service {
  /** Printed once it is ready. */
  welcome: string;
  /** What SIGHUP does. */
  reload?(): Promise<void>;
  close(): Promise<void>;
}

/** From the signal to the exit, whatever hangs. A job that was not handed back is taken up when its lease ends. */
const MAX_SHUTDOWN_MS = 15_000;

const SECRET_VARIABLES = [
  'FIRST_RUN_PASSWORD',
  'SECRET_KEY',
  'DATA_ENCRYPTION_KEY',
  'NEW_DATA_ENCRYPTION_KEY',
  'DATABASE_URL',
  'SUBROSA_BACKUP_PASSPHRASE',
  'SUBROSA_METRICS_TOKEN',
  'SUBROSA_S3_SECRET_ACCESS_KEY',
];

function stopSignal(): Promise<unknown> {
  // Not `once`: npm passes Ctrl+C on, so it arrives twice.
  return new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve));
}

/** A closed terminal or pipe must not end a recording. */
function outliveTerminal(): void {
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
  // Node resets its terminal as it exits, and aborts if that has gone. The core dump would hold keys.
  process.on('exit', () => {
    for (const fd of [0, 1, 2]) if (fstatSync(fd).isCharacterDevice() && !isatty(fd)) closeSync(fd);
  });
}

/** Runs what `start` starts until the process is told to stop. */
export async function runService(start: (settings: Settings, log: Logger) => Promise<Service>): Promise<void> {
  outliveTerminal();
  setFlagsFromString(ROOMY_HEAP);
  const { createLogger, neverLog } = await import('../logging/logger.ts');
  const { loadSettings } = await import('../server/platform/settings.ts');
  const settings = loadSettings();
  const { firstRunPassword, secretKey, encryptionKey, metricsToken } = settings;
  for (const secret of [firstRunPassword, secretKey, encryptionKey, metricsToken]) if (secret) neverLog(secret);
  // Child processes get an allow-list of variables. This also covers any that a library starts (B5).
  for (const name of SECRET_VARIABLES) delete process.env[name];
  const log = createLogger(settings.logLevel);
  // Node would print the error as it is, with whatever secret it carries (L1).
  process.on('uncaughtException', (error) => {
    log.fatal({ err: error }, 'The server crashed');
    process.exit(1);
  });
  const service = await start(settings, log);
  const stopped = stopSignal();
  process.on('SIGHUP', () => service.reload?.());
  process.stdout.write(service.welcome);

  await stopped;
  log.info('Stopping');
  setTimeout(() => {
    log.fatal(`Could not stop cleanly within ${MAX_SHUTDOWN_MS / 1000} s`);
    process.exit(1);
  }, MAX_SHUTDOWN_MS).unref();
  await service.close();
}
