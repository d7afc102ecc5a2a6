import type { Environment } from '../../env-file.ts';

export interface S3Settings {
  bucket: string;
}

export function parseS3Settings(_given: Environment): S3Settings | undefined {
  return undefined;
}
