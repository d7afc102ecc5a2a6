import { renameSync, statSync } from 'node:fs';
import pino from 'pino';
import { createLogger, type Logger } from '../logging/logger.ts';
import { logPath } from './settings.ts';

const MAX_LOG_BYTES = 1024 ** 2;

export function openLog(folder: string): Logger {
  const path = logPath(folder);
  if ((statSync(path, { throwIfNoEntry: false })?.size ?? 0) > MAX_LOG_BYTES) renameSync(path, `${path}.old`);
  // A full disk must not end a recording.
  return createLogger(
    'info',
    pino.destination({ dest: path, sync: true, mode: 0o600 }).on('error', () => {}),
  );
}
