import pino, { type DestinationStream, type LevelWithSilent, type Logger } from 'pino';
import { redact } from './redact.ts';
import { spellingsOf } from './redact-text.ts';
import { standardError } from './standard-error.ts';

export type { Logger };

export const LOG_LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'silent'] as const;

const knownSecrets = new Set<string>();

/** Keeps this value out of every log line, even where nothing around it marks it as a secret. */
export function neverLog(secret: string): void {
  for (const spelling of spellingsOf(secret)) knownSecrets.add(spelling);
}

function withoutSecrets(value: unknown): unknown {
  return redact(value, knownSecrets);
}

/** The only logger. It writes one JSON object a line, so no text can forge a line (L2). */
export function createLogger(level: LevelWithSilent, destination: DestinationStream = standardError()): Logger {
  return pino(
    {
      level,
      base: null,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: {
        level: (label) => ({ level: label }),
        // Errors, maps and buffers have to be opened before JSON flattens them.
        log: (fields) => withoutSecrets(fields) as Record<string, unknown>,
      },
      serializers: { err: (error: unknown) => error },
      // The finished line is the only place that also has the message and a child logger's fields.
      hooks: { streamWrite: (line) => `${JSON.stringify(withoutSecrets(JSON.parse(line)))}\n` },
    },
    destination,
  );
}
