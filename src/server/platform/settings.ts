import { isIP } from 'node:net';
import { resolve } from 'node:path';
import envPaths from 'env-paths';
import ipaddr from 'ipaddr.js';
import { z } from 'zod';
import { type Environment, readEnvironment } from '../../env-file.ts';
import { LOG_LEVELS } from '../../logging/logger.ts';
import { parseS3Settings, type S3Settings } from './s3-settings.ts';

export interface Settings {
  host: string;
  port: number;
  /** The origin of `WEB_APP_URL`: the only one that browsers may act from. */
  origin: string;
  dataDir: string;
  tls: 'off' | 'self-signed' | { certPath: string; keyPath: string };
  trustedProxies: string[];
  firstRunPassword: string | undefined;
  secretKey: string | undefined;
  encryptionKey: string | undefined;
  /** Only `subrosa keys rotate-data` uses it. */
  newEncryptionKey: string | undefined;
  metricsToken: string | undefined;
  databaseUrl: string | undefined;
  s3: S3Settings | undefined;
  logLevel: (typeof LOG_LEVELS)[number];
}

export const MIN_KEY_LENGTH = 32;

export function isLoopback(host: string): boolean {
  const bare = host.replace(/^\[|\]$/g, '');
  return bare === 'localhost' || (isIP(bare) !== 0 && ipaddr.process(bare).range() === 'loopback');
}

function isWebOrigin(text: string): boolean {
  if (!URL.canParse(text)) return false;
  const url = new URL(text);
  // Browsers keep a Secure cookie over plain HTTP on loopback only.
  const isSecure = url.protocol === 'https:' || (url.protocol === 'http:' && isLoopback(url.hostname));
  return isSecure && url.href === `${url.origin}/`;
}

function isProxyAddress(text: string): boolean {
  const [address = '', prefix] = text.split('/');
  return isIP(address) !== 0 && (prefix === undefined || (Number(prefix) > 0 && ipaddr.isValidCIDR(text)));
}

const KEY_TOO_SHORT = `must have at least ${MIN_KEY_LENGTH} characters`;

const trimmed = z.string().trim();

const environmentSchema = z.object({
  FIRST_RUN_PASSWORD: trimmed.regex(/^\P{Cc}*$/u, 'must not hold line breaks or control characters').optional(),
  SECRET_KEY: z.string().min(MIN_KEY_LENGTH, KEY_TOO_SHORT).optional(),
  DATA_ENCRYPTION_KEY: trimmed.min(MIN_KEY_LENGTH, KEY_TOO_SHORT).optional(),
  NEW_DATA_ENCRYPTION_KEY: trimmed.min(MIN_KEY_LENGTH, KEY_TOO_SHORT).optional(),
  DATABASE_URL: trimmed.regex(/^postgres(ql)?:\/\//, 'must be a postgres:// address').optional(),
  SUBROSA_METRICS_TOKEN: trimmed
    .min(MIN_KEY_LENGTH, KEY_TOO_SHORT)
    .regex(/^[!-~]*$/, 'must be ASCII with no spaces')
    .optional(),
  WEB_APP_URL: trimmed
    .refine(isWebOrigin, 'must be an https:// address with no path, such as https://subrosa.example.org')
    .optional(),
  SUBROSA_HOST: trimmed
    .refine((host) => isIP(host) !== 0 || z.hostname().safeParse(host).success, 'must be an IP address or a host name')
    .default('127.0.0.1'),
  SUBROSA_PORT: trimmed
    .refine((port) => /^[1-9]\d*$/.test(port) && Number(port) <= 65_535, 'must be a number from 1 to 65535')
    .transform(Number)
    .default(14_443),
  SUBROSA_DATA_DIR: z.string().default(() => envPaths('subrosa', { suffix: '' }).data),
  SUBROSA_TLS: trimmed
    .toLowerCase()
    .pipe(z.enum(['on', 'off'], 'must be "on" or "off"'))
    .default('on'),
  SUBROSA_TLS_CERT: z.string().optional(),
  SUBROSA_TLS_KEY: z.string().optional(),
  SUBROSA_TRUSTED_PROXIES: trimmed
    .transform((list) => list.split(/[\s,]+/).filter(Boolean))
    .refine((list) => list.every(isProxyAddress), 'must list IP addresses or ranges, such as 127.0.0.1,10.0.0.0/8')
    .default([]),
  SUBROSA_LOG_LEVEL: trimmed
    .toLowerCase()
    .pipe(z.enum(LOG_LEVELS, `must be one of ${LOG_LEVELS.join(', ')}`))
    .default('info'),
});

function tlsSetting(values: z.infer<typeof environmentSchema>): Settings['tls'] {
  const { SUBROSA_TLS: mode, SUBROSA_TLS_CERT: certPath, SUBROSA_TLS_KEY: keyPath } = values;
  if (!certPath && !keyPath) return mode === 'off' ? 'off' : 'self-signed';
  if (mode === 'off') throw new Error('SUBROSA_TLS=off cannot be combined with SUBROSA_TLS_CERT or SUBROSA_TLS_KEY.');
  if (!certPath || !keyPath) throw new Error('SUBROSA_TLS_CERT and SUBROSA_TLS_KEY must be set together.');
  return { certPath, keyPath };
}

/** A blank value counts as unset. An error names the setting and never repeats its value, which may be a secret. */
export function parseSettings(environment: Environment): Settings {
  const given = Object.entries(environment).filter(([, value]) => value?.trim());
  const parsed = environmentSchema.safeParse(Object.fromEntries(given));
  if (!parsed.success) {
    throw new Error(parsed.error.issues.map((issue) => `${String(issue.path[0])} ${issue.message}.`).join(' '));
  }
  const values = parsed.data;
  return {
    host: values.SUBROSA_HOST,
    port: values.SUBROSA_PORT,
    origin: new URL(values.WEB_APP_URL ?? `https://localhost:${values.SUBROSA_PORT}`).origin,
    dataDir: resolve(values.SUBROSA_DATA_DIR),
    tls: tlsSetting(values),
    trustedProxies: values.SUBROSA_TRUSTED_PROXIES,
    firstRunPassword: values.FIRST_RUN_PASSWORD,
    secretKey: values.SECRET_KEY,
    encryptionKey: values.DATA_ENCRYPTION_KEY,
    newEncryptionKey: values.NEW_DATA_ENCRYPTION_KEY,
    metricsToken: values.SUBROSA_METRICS_TOKEN,
    databaseUrl: values.DATABASE_URL,
    s3: parseS3Settings(Object.fromEntries(given)),
    logLevel: values.SUBROSA_LOG_LEVEL,
  };
}

export function loadSettings(): Settings {
  return parseSettings(readEnvironment());
}
