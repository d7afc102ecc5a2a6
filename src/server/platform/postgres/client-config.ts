import pg from 'pg';

const CONNECT_WITHIN_MS = 10_000;

/**
 * node-postgres checks the certificate and its name in these modes too, and prints a warning that its next version
 * will stop doing so. Saying it outright keeps the check, and the log clean.
 */
function withCheckedCertificate(url: string): string {
  if (/[?&]uselibpqcompat=true\b/.test(url)) return url;
  return url.replace(/([?&]sslmode=)(prefer|require|verify-ca)(?=&|$)/, '$1verify-full');
}

export function clientConfig(url: string): pg.ClientConfig {
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, Number);
  types.setTypeParser(pg.types.builtins.NUMERIC, Number);
  return {
    connectionString: withCheckedCertificate(url),
    fallback_application_name: 'subrosa',
    types,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
    connectionTimeoutMillis: CONNECT_WITHIN_MS,
  };
}

/** A lost connection fails the query that meets it, and is replaced. Unheard, its `error` event would end the process. */
export function ignoreLostConnection(): void {}

/** Its own name tells a command's connections from those of servers and workers. */
export function withApplicationName(url: string, name: string): string {
  return `${url}${url.includes('?') ? '&' : '?'}application_name=${name}`;
}
