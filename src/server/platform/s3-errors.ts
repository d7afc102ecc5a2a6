import { S3ServiceException } from '@aws-sdk/client-s3';
import { errorCode, errorMessage } from '../../system-errors.ts';
import { StoreUnavailable } from './blobs.ts';
import type { S3Settings } from './s3-settings.ts';

export function statusOf(error: unknown): number | undefined {
  return error instanceof S3ServiceException ? error.$metadata.httpStatusCode : undefined;
}

/** The store will not do this however often it is asked: it lacks the feature, or the key lacks the right. */
export function isRefusal(error: unknown): error is S3ServiceException {
  if (!(error instanceof S3ServiceException) || /Timeout|Throttl|SlowDown|Skewed/.test(error.name)) return false;
  return [400, 401, 403, 404, 405, 501].includes(statusOf(error) ?? 0);
}

/** Garage names its region in every error's body. Amazon does so for a wrong signature, and in a header to redirect. */
function wantedRegion(error: unknown): string | undefined {
  if (!(error instanceof S3ServiceException)) return undefined;
  const region = 'Region' in error ? error.Region : error.$response?.headers['x-amz-bucket-region'];
  const isAboutRegion = error.name === 'AuthorizationHeaderMalformed' || statusOf(error) === 301;
  return isAboutRegion && typeof region === 'string' ? region : undefined;
}

function reasonFor(error: unknown, { region }: S3Settings): string {
  const wanted = wantedRegion(error);
  if (wanted && wanted !== region) return `its region is ${wanted}, not ${region}. Set SUBROSA_S3_REGION=${wanted}`;
  return errorMessage(error) || errorCode(error) || String(error);
}

export function failIn(settings: S3Settings, error: unknown): never {
  const { bucket } = settings;
  if (error instanceof Error && error.name === 'NoSuchKey')
    throw Object.assign(new Error(`The bucket ${bucket} lacks this audio.`), { code: 'ENOENT' });
  throw new StoreUnavailable(`The bucket ${bucket} (SUBROSA_S3_*) cannot be used: ${reasonFor(error, settings)}`);
}
