import { X509Certificate } from 'node:crypto';
import { existsSync } from 'node:fs';
import { isIP } from 'node:net';
import { join } from 'node:path';
import { isLoopback, type Settings } from '../../platform/settings.ts';
import { readTls, selfSignedFolder } from '../../platform/tls.ts';
import { type Finding, fail, ok, skip, warn } from './finding.ts';

const DAY_MS = 24 * 60 * 60 * 1000;
// One's own is usually renewed by a program, and late. A self-signed one needs a visit to every browser and Companion.
const WARN_DAYS = { own: 14, selfSigned: 90 };

export function checkOrigin({ origin, host, port, tls, trustedProxies }: Settings): Finding {
  const url = new URL(origin);
  const hasProxy = trustedProxies.length > 0;
  if (tls !== 'off' && url.protocol === 'http:') {
    return fail(
      `WEB_APP_URL is ${origin}, but the server speaks HTTPS. Change it to https://, or set SUBROSA_TLS=off.`,
    );
  }
  if (tls === 'off' && url.protocol === 'https:' && !hasProxy) {
    return warn(
      `${origin} needs a proxy that ends TLS, but none is trusted, so all clients share one throttle. Set SUBROSA_TRUSTED_PROXIES.`,
    );
  }
  if (tls === 'off' && !isLoopback(host) && hasProxy && trustedProxies.every(isLoopback)) {
    return warn(
      `The server speaks plain HTTP on ${host}, but trusts only a proxy on loopback. In a container, set SUBROSA_TRUSTED_PROXIES to the network's gateway, or all clients share one throttle. Otherwise set SUBROSA_HOST=127.0.0.1.`,
    );
  }
  if (tls === 'off' && !isLoopback(host)) {
    return warn(
      `The server speaks plain HTTP on ${host}. Let only the proxy reach port ${port}, or set SUBROSA_HOST=127.0.0.1.`,
    );
  }
  if (!isLoopback(host) && isLoopback(url.hostname)) {
    return warn(
      `The server listens on ${host}, but browsers can work only from ${origin}. For other machines, set WEB_APP_URL to what people type.`,
    );
  }
  if (!hasProxy && isLoopback(host) && !isLoopback(url.hostname)) {
    return warn(
      `People open ${origin}, but the server listens only on ${host}. Set SUBROSA_HOST, or SUBROSA_TRUSTED_PROXIES if there is a proxy.`,
    );
  }
  if (!hasProxy && Number(url.port || (url.protocol === 'http:' ? 80 : 443)) !== port) {
    return warn(
      `People open ${origin}, but the server listens on port ${port}. Forward the port, or correct WEB_APP_URL.`,
    );
  }
  return ok(`People open ${origin}; the server listens on ${host} port ${port}.`);
}

export async function checkCertificate(settings: Settings): Promise<Finding> {
  const folder = selfSignedFolder(settings);
  const isSelfSigned = settings.tls === 'self-signed';
  if (isSelfSigned && !existsSync(join(folder, 'cert.pem')))
    return skip('A self-signed one is made at the next start.');
  const pair = await readTls(settings);
  if (!pair) return skip('SUBROSA_TLS is off, so the proxy has the certificate.');

  const certificate = new X509Certificate(pair.cert);
  const renew = isSelfSigned
    ? `Remove ${folder}, send the server SIGHUP or restart it`
    : 'Replace SUBROSA_TLS_CERT and SUBROSA_TLS_KEY';
  const remedy = `${renew}, and pair each Companion again.`;
  const end = new Date(certificate.validTo);
  const day = end.toISOString().slice(0, 10);
  const name = new URL(settings.origin).hostname.replace(/^\[|\]$/g, '');
  if (end.getTime() < Date.now()) return fail(`It expired on ${day}. ${remedy}`);
  if (Date.parse(certificate.validFrom) > Date.now()) return fail("It is not valid yet. Check this machine's clock.");
  if (!(isIP(name) ? certificate.checkIP(name) : certificate.checkHost(name, { subject: 'never' }))) {
    const text = `It is for ${certificate.subjectAltName ?? 'no name'}, not for ${name} of WEB_APP_URL. ${remedy}`;
    // Behind a proxy, browsers see another certificate.
    return settings.trustedProxies.length > 0 ? warn(text) : fail(text);
  }
  const warnDays = isSelfSigned ? WARN_DAYS.selfSigned : WARN_DAYS.own;
  if (end.getTime() < Date.now() + warnDays * DAY_MS) return warn(`It expires on ${day}. ${remedy}`);
  return ok(`${isSelfSigned ? 'Self-signed' : 'Your own'}, for ${name}, valid until ${day}.`);
}
