import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { vi } from 'vitest';
import { packagePath } from '../../src/package-files.ts';
import { makeSelfSigned } from '../../src/server/platform/self-signed.ts';
import { findProgram } from './programs.ts';
import { temporaryFolder } from './server.ts';

export const NGINX = findProgram('nginx');

const BUFFER_KINDS = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'];

/** The first code block of the deployment guide that matches. */
export function guideBlock(pattern) {
  const guide = readFileSync(packagePath('docs', 'running', 'deployment.md'), 'utf8');
  return [...guide.matchAll(/^```\w+\n(.*?)^```/gms)].map(([, code]) => code).find((code) => pattern.test(code));
}

function configuration(folder, port, upstreamPort) {
  let example = guideBlock(/proxy_pass/);
  for (const [documented, local] of [
    ['listen 443', `listen 127.0.0.1:${port}`],
    ['127.0.0.1:14443', `127.0.0.1:${upstreamPort}`],
    ['/etc/ssl/subrosa', folder],
    ['/var/log/nginx', folder],
  ]) {
    if (!example.includes(documented)) throw new Error(`The nginx example no longer holds "${documented}".`);
    example = example.replaceAll(documented, local);
  }
  // What a distribution's nginx.conf has around it, with nginx's default log formats.
  return `daemon off; pid ${folder}/nginx.pid; error_log ${folder}/error.log; events {}
    http {
      access_log ${folder}/access.log;
      ${BUFFER_KINDS.map((kind) => `${kind}_temp_path ${folder}/${kind};`).join('\n')}
      ${example}
    }`;
}

/** A real nginx on loopback, set up as the deployment guide says. */
export async function startNginx(port, upstreamPort) {
  const folder = temporaryFolder();
  const { cert, key } = await makeSelfSigned('localhost');
  writeFileSync(join(folder, 'fullchain.pem'), cert);
  writeFileSync(join(folder, 'privkey.pem'), key);
  writeFileSync(join(folder, 'nginx.conf'), configuration(folder, port, upstreamPort));

  const child = spawn(NGINX, ['-p', folder, '-c', join(folder, 'nginx.conf')], { stdio: ['ignore', 'ignore', 'pipe'] });
  const complaints = child.stderr.toArray();
  const exited = once(child, 'close');
  await vi.waitUntil(() => existsSync(join(folder, 'nginx.pid')) || child.exitCode !== null, { timeout: 30_000 });
  if (child.exitCode !== null) throw new Error(`nginx did not start: ${(await complaints).join('')}`);
  // With nowhere to put it, a request fails if nginx tries to buffer its body, or the answer, to disk.
  for (const kind of BUFFER_KINDS) chmodSync(join(folder, kind), 0o500);

  return {
    certificate: cert,
    logs: () =>
      readdirSync(folder)
        .filter((name) => name.endsWith('.log'))
        .map((name) => readFileSync(join(folder, name), 'utf8'))
        .join(''),
    async stop() {
      child.kill();
      await exited;
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
