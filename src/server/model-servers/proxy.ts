// Whether a service is reached directly, or as HTTPS_PROXY, HTTP_PROXY and NO_PROXY say.
import dns from 'node:dns/promises';
import ipaddr from 'ipaddr.js';
import type { Dispatcher } from 'undici';
import { readEnvironment } from '../../env-file.ts';
import { EndpointError } from './errors.ts';

const LOCAL_RANGES = ['unspecified', 'loopback', 'private', 'uniqueLocal', 'linkLocal', 'carrierGradeNat'];
/** Each try has its own limit on time. */
const LIMITS = { maxResponseSize: 4 * 1024 ** 2, headersTimeout: 0, bodyTimeout: 0 };
/** A request cannot be cancelled while it waits for its tunnel. */
const TUNNEL_TIMEOUT_MS = 15_000;

let settings: Record<'httpProxy' | 'httpsProxy' | 'noProxy', string | undefined> | undefined;
let direct: Dispatcher | undefined;
let proxied: Dispatcher | undefined;

/** A proxy is the way out, so it is not for this machine or its network. Often only it can resolve outside names. */
export async function isOutside(url: string): Promise<boolean> {
  const host = new URL(url).hostname.replace(/^\[|\]$/g, '');
  const isBareName = !/[.:]/.test(host);
  if (isBareName) return false;
  const found = await dns.lookup(host, { all: true }).catch(() => []);
  return !found.some(({ address }) => LOCAL_RANGES.includes(ipaddr.process(address).range()));
}

/** For undici's `EnvHttpProxyAgent`, which by itself would not see a `.env` file. */
export function proxySettings(): NonNullable<typeof settings> {
  if (settings) return settings;
  const environment = readEnvironment();
  const read = (name: string): string | undefined => environment[name.toLowerCase()] || environment[name];
  settings = { httpProxy: read('HTTP_PROXY'), httpsProxy: read('HTTPS_PROXY'), noProxy: read('NO_PROXY') };
  return settings;
}

export function hasProxy(): boolean {
  const { httpProxy, httpsProxy } = proxySettings();
  return Boolean(httpProxy || httpsProxy);
}

/** Neither kind follows redirects. */
export async function dispatcherFor(followsProxy: boolean): Promise<Dispatcher> {
  const { Agent, EnvHttpProxyAgent, Pool } = await import('undici');
  if (!followsProxy) {
    direct ??= new Agent(LIMITS);
    return direct;
  }
  try {
    proxied ??= new EnvHttpProxyAgent({
      ...proxySettings(),
      // Most proxies open tunnels only to port 443, so http:// goes without one.
      proxyTunnel: false,
      factory: (origin, options) => new Pool(origin, { ...options, ...LIMITS }),
      clientFactory: (origin, options) => new Pool(origin, { ...options, headersTimeout: TUNNEL_TIMEOUT_MS }),
    });
    return proxied;
  } catch {
    // The cause would quote the value, which may hold a password.
    throw new EndpointError('cannot be reached, since HTTPS_PROXY or HTTP_PROXY is no address like http://proxy:3128');
  }
}
