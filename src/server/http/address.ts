import { isIP } from 'node:net';
import type { FastifyRequest } from 'fastify';
import ipaddr from 'ipaddr.js';
import type { App } from './types.ts';

/** Anyone can send the header, so only this many peers are named. */
const MAX_WARNINGS = 5;

function parseAddress({ ip }: FastifyRequest): ipaddr.IPv4 | ipaddr.IPv6 | undefined {
  // Some proxies add the port. A link-local address carries its interface.
  const bare = (ip ?? '').replace(/^\[(.*)\](:\d+)?$|^([\d.]+):\d+$/, '$1$3').replace(/%.*/, '');
  return isIP(bare) ? ipaddr.process(bare) : undefined;
}

/** The client's address: the peer's, or what a trusted proxy says of it. */
export function addressOf(request: FastifyRequest): string {
  return parseAddress(request)?.toString() ?? 'unknown';
}

/** The address as limits count it. An IPv6 host owns its whole /64. */
export function networkOf(request: FastifyRequest): string {
  const address = parseAddress(request);
  return address instanceof ipaddr.IPv6 ? `${address.parts.slice(0, 4).join(':')}/64` : addressOf(request);
}

/** A proxy that is not trusted works, so nothing else would show that its clients share one throttle. Once a peer. */
export function warnOfUntrustedProxies(app: App): void {
  const named = new Set<string>();
  app.addHook('onRequest', (request, _reply, done) => {
    const isForwarded = /[^\s,]/.test(String(request.headers['x-forwarded-for'] ?? ''));
    // `ips` is the peer, and then each address that a trusted one vouches for.
    const isIgnored = isForwarded && (request.ips?.length ?? 1) === 1;
    const peer = isIgnored ? parseAddress(request)?.toString() : undefined;
    if (peer && !named.has(peer) && named.size < MAX_WARNINGS) {
      named.add(peer);
      app.log.warn(
        `X-Forwarded-For from ${peer} is ignored, so all clients behind that address share one throttle. ` +
          `If it is your proxy, or the gateway that Docker shows it as, add ${peer} to SUBROSA_TRUSTED_PROXIES.`,
      );
    }
    done();
  });
}
