import { createPrivateKey, X509Certificate } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createSecureContext } from 'node:tls';
import { makePrivateFolder, replacePrivateFile } from '../../durable-files.ts';
import { errorMessage } from '../../system-errors.ts';
import type { Settings } from './settings.ts';

export interface TlsPair {
  cert: string;
  key: string;
}

async function readPair(certPath: string, keyPath: string, whose: string): Promise<TlsPair> {
  try {
    const pair = { cert: await readFile(certPath, 'utf8'), key: await readFile(keyPath, 'utf8') };
    if (!pair.cert.trim() || !pair.key.trim()) throw new Error('a file is empty');
    createSecureContext(pair);
    // OpenSSL lets a key of another kind through, such as RSA for ECDSA, and then fails each handshake.
    if (!new X509Certificate(pair.cert).checkPrivateKey(createPrivateKey(pair.key))) {
      throw new Error('the key does not belong to the certificate');
    }
    return pair;
  } catch (error) {
    throw new Error(`${whose} cannot be used: ${errorMessage(error)}`);
  }
}

export function selfSignedFolder({ dataDir }: Settings): string {
  return join(dataDir, 'tls');
}

/** One that exists is kept, whatever its dates, because Companions pin it. */
async function makeSelfSignedIfMissing(settings: Settings): Promise<void> {
  const folder = selfSignedFolder(settings);
  if (existsSync(join(folder, 'cert.pem'))) return;
  const { makeSelfSigned } = await import('./self-signed.ts');
  const { cert, key } = await makeSelfSigned(new URL(settings.origin).hostname);
  await makePrivateFolder(folder);
  // The certificate goes last: its presence says that the pair is whole.
  await replacePrivateFile(join(folder, 'key.pem'), key);
  await replacePrivateFile(join(folder, 'cert.pem'), cert);
}

/** The pair that is on disk now. Null when a proxy ends TLS. */
export async function readTls(settings: Settings): Promise<TlsPair | null> {
  const { tls } = settings;
  if (tls === 'off') return null;
  if (tls !== 'self-signed') return readPair(tls.certPath, tls.keyPath, 'SUBROSA_TLS_CERT and SUBROSA_TLS_KEY');
  const folder = selfSignedFolder(settings);
  const whose = `The certificate in ${folder} (to get a new one, remove that folder, and restart or send SIGHUP)`;
  return readPair(join(folder, 'cert.pem'), join(folder, 'key.pem'), whose);
}

/** As `readTls`, but first makes the self-signed pair if that is wanted and missing. */
export async function loadTls(settings: Settings): Promise<TlsPair | null> {
  if (settings.tls === 'self-signed') await makeSelfSignedIfMissing(settings);
  return readTls(settings);
}

export function fingerprintOf({ cert }: TlsPair): string {
  return new X509Certificate(cert).fingerprint256;
}
