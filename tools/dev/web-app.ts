import { randomBytes } from 'node:crypto';
import { createServer, type ViteDevServer } from 'vite';
import { packagePath } from '../../src/package-files.ts';
import { SECURITY_HEADERS } from '../../src/server/http/headers.ts';

/** The product's headers, so that what they would block fails here too. Only Vite's own inline tags get the nonce. */
function headersWith(nonce: string): Record<string, string> {
  const policy = SECURITY_HEADERS['content-security-policy'].replace(/(script|style)-src/g, `$& 'nonce-${nonce}'`);
  return { ...SECURITY_HEADERS, 'content-security-policy': policy };
}

/** Vite, with the API behind it on the same origin. It does not listen yet. */
export function createWebApp(origin: URL, apiOrigin: string): Promise<ViteDevServer> {
  const nonce = randomBytes(16).toString('hex');
  return createServer({
    configFile: packagePath('vite.config.ts'),
    root: packagePath('src', 'web'),
    logLevel: 'info',
    clearScreen: false,
    html: { cspNonce: nonce },
    server: {
      host: origin.hostname,
      port: Number(origin.port),
      strictPort: true,
      cors: false,
      headers: headersWith(nonce),
      // Vite would otherwise serve the whole checkout, with the data folder and its keys.
      fs: { allow: [packagePath('src'), packagePath('node_modules')] },
      // Not all of /api, which is also the path of the modules in src/web/api.
      proxy: { '^/api/(v1|health|docs)\\b': { target: apiOrigin } },
    },
  });
}
