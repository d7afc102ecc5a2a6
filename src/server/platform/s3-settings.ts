import { z } from 'zod';
import type { Environment } from '../../env-file.ts';

export interface S3Settings {
  bucket: string;
  /** Unset for Amazon's own, which follows from the region. */
  endpoint: string | undefined;
  region: string;
  accessKeyId: string;
  secretAccessKey: string;
  /** Empty, or ends in `/`. */
  prefix: string;
  isPathStyle: boolean;
}

const FAMILY = 'SUBROSA_S3_';

function isEndpoint(text: string): boolean {
  if (!URL.canParse(text)) return false;
  const { protocol, username, password, search, hash } = new URL(text);
  return ['http:', 'https:'].includes(protocol) && !(username || password || search || hash);
}

const text = z.string(`must be set when any ${FAMILY}* setting is`).trim();

const schema = z.object({
  SUBROSA_S3_BUCKET: text.regex(/^\w[\w.-]{2,254}$/, "must be a bucket's bare name"),
  SUBROSA_S3_ENDPOINT: text.refine(isEndpoint, 'must be an address such as https://s3.example.org').optional(),
  SUBROSA_S3_REGION: text.regex(/^[a-z\d][a-z\d-]*$/i, 'must be a name such as eu-west-1').optional(),
  SUBROSA_S3_ACCESS_KEY_ID: text,
  SUBROSA_S3_SECRET_ACCESS_KEY: text,
  SUBROSA_S3_PREFIX: text
    .transform((prefix) => prefix.split('/').filter(Boolean))
    .refine(
      (folders) => folders.every((folder) => /^\w[\w.-]*$/.test(folder)),
      'must be folder names of letters, digits, ".", "_" and "-"',
    )
    .default([]),
  SUBROSA_S3_PATH_STYLE: text
    .toLowerCase()
    .pipe(z.enum(['on', 'off'], 'must be "on" or "off"'))
    .optional(),
});

/** A mistyped name is refused, since audio would otherwise go somewhere that nobody meant. */
export function parseS3Settings(given: Environment): S3Settings | undefined {
  const names = Object.keys(given).filter((name) => name.startsWith(FAMILY));
  if (names.length === 0) return undefined;
  const known = Object.keys(schema.shape);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown) throw new Error(`${unknown} is not a setting. There are ${known.join(', ')}.`);
  const parsed = schema.safeParse(given);
  if (!parsed.success) {
    throw new Error(parsed.error.issues.map((issue) => `${String(issue.path[0])} ${issue.message}.`).join(' '));
  }
  const { SUBROSA_S3_ENDPOINT: endpoint, SUBROSA_S3_REGION: region, SUBROSA_S3_PATH_STYLE: pathStyle } = parsed.data;
  if (!endpoint && !region) throw new Error('SUBROSA_S3_ENDPOINT must be set, or SUBROSA_S3_REGION for Amazon S3.');
  return {
    bucket: parsed.data.SUBROSA_S3_BUCKET,
    endpoint,
    region: region ?? 'us-east-1',
    accessKeyId: parsed.data.SUBROSA_S3_ACCESS_KEY_ID,
    secretAccessKey: parsed.data.SUBROSA_S3_SECRET_ACCESS_KEY,
    prefix: parsed.data.SUBROSA_S3_PREFIX.map((folder) => `${folder}/`).join(''),
    isPathStyle: pathStyle ? pathStyle === 'on' : endpoint !== undefined,
  };
}
