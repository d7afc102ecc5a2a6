import { S3Client } from '@aws-sdk/client-s3';
import { neverLog } from '../../logging/logger.ts';
import type { S3Settings } from './s3-settings.ts';

const CONNECT_MS = 5000;
const SILENCE_MS = 20_000;

/** All is stated, so that the SDK takes nothing from AWS_* variables, ~/.aws or an instance's metadata service. */
export function createS3Client({ endpoint, region, accessKeyId, secretAccessKey, isPathStyle }: S3Settings): S3Client {
  neverLog(secretAccessKey);
  // The SDK's notice about future versions of Node would break up the log.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';
  return new S3Client({
    endpoint,
    region,
    credentials: { accessKeyId, secretAccessKey },
    forcePathStyle: isPathStyle,
    defaultsMode: 'standard',
    ignoreConfiguredEndpointUrls: true,
    useDualstackEndpoint: false,
    useFipsEndpoint: false,
    useArnRegion: false,
    disableS3ExpressSessionAuth: true,
    authSchemePreference: ['sigv4'],
    sigv4aSigningRegionSet: [region],
    userAgentAppId: 'subrosa',
    retryMode: 'standard',
    maxAttempts: 3,
    // Many other stores refuse Amazon's newer checksums. The signature covers each body, and each block is authenticated.
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
    expectContinueHeader: false,
    requestHandler: {
      connectionTimeout: CONNECT_MS,
      socketTimeout: SILENCE_MS,
      // The wait for a free socket would count as the time to connect.
      httpAgent: { keepAlive: true, maxSockets: Number.POSITIVE_INFINITY },
      httpsAgent: { keepAlive: true, maxSockets: Number.POSITIVE_INFINITY },
    },
  });
}
