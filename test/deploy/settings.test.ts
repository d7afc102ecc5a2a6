import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'dotenv';
import { expect, onTestFinished, test, vi } from 'vitest';
import { withoutSecrets } from '../../scripts/without-secrets.mjs';
import { packagePath } from '../../src/package-files.ts';
import { checkOrigin } from '../../src/server/operations/doctor/address.ts';
import { parseSettings } from '../../src/server/platform/settings.ts';
import { ownServer, stoppedServer } from '../support/lifetimes.ts';

const read = (...parts) => readFileSync(packagePath(...parts), 'utf8');
const namesIn = (text, pattern) => [...text.matchAll(pattern)].map(([, name]) => name);

test.for([
  ['another', '127.0.0.3', ['127.0.0.2']],
  ['none', undefined, ['127.0.0.2', '127.0.0.3']],
])('an untrusted proxy is named in the log, once, with %s trusted', async ([, trusted, expected]) => {
  const server = await ownServer({ SUBROSA_TRUSTED_PROXIES: trusted });
  await server.client({ address: '127.0.0.4' }).get('//api/health');
  for (const address of ['127.0.0.2', '127.0.0.3', '127.0.0.2']) {
    await server.client({ address }).get('//api/health', { 'x-forwarded-for': '192.0.2.1' });
  }
  await server.kill();
  expect(namesIn(server.output, /add (\S+) to SUBROSA_TRUSTED_PROXIES/g)).toEqual(expected);
});

test("an idle connection is kept for longer than Caddy's two minutes", async () => {
  const { headers } = await (await ownServer()).client().get('//api/health');
  expect(Number(/timeout=(\d+)/.exec(headers['keep-alive'])[1])).toBeGreaterThan(120);
});

test('doctor warns of a loopback proxy in a container', () => {
  const settings = { SUBROSA_HOST: '0.0.0.0', SUBROSA_TLS: 'off', SUBROSA_TRUSTED_PROXIES: '127.0.0.1' };
  expect(checkOrigin(parseSettings(settings))).toEqual({ level: 'warn', text: expect.stringContaining('gateway') });
});

test('the docs trust the gateway that compose fixes', () => {
  const [gateway] = namesIn(read('compose.yaml'), /gateway: (\S+)/g);
  expect(read('docs', 'running', 'deployment.md')).toContain(`SUBROSA_TRUSTED_PROXIES=${gateway}\n`);
});

/** The names in the settings' schema, and those that the server and its commands read beside it. */
function serverSettings() {
  const sources = ['server', 'cli']
    .flatMap((folder) => readdirSync(packagePath('src', folder), { recursive: true }).map((name) => join(folder, name)))
    .filter((path) => path.endsWith('.ts') && !path.includes('companion'))
    .map((path) => read('src', path))
    .join('\n');
  return new Set([
    'NEW_DATA_ENCRYPTION_KEY',
    ...namesIn(sources, /\b(SUBROSA_\w*[A-Z])\b/g),
    ...namesIn(read('src', 'server', 'platform', 'settings.ts'), /^ {2}([A-Z_]+):/gm),
  ]);
}

test('.env.example has every setting, commented out and under a sentence of its own', () => {
  const example = read('.env.example');
  const ofCompanion = new Set(namesIn(read('src', 'companion', 'settings.ts'), /environment\.(SUBROSA_\w+)/g));
  const settings = [...serverSettings(), ...ofCompanion, 'HTTP_PROXY', 'HTTPS_PROXY', 'NO_PROXY'];
  expect(namesIn(example, /^# .+\.\n#(\w+)=/gm).sort()).toEqual(settings.sort());
  expect(parse(example)).toEqual({});
});

test('compose passes every setting, except those that the image fixes', () => {
  const passed = namesIn(read('compose.yaml'), /^ +(\w+): \$\{\1:[-?]/gm);
  const left = [...serverSettings()].filter((name) => !passed.includes(name));
  expect(left.sort()).toEqual(['SUBROSA_DATA_DIR', 'SUBROSA_HOST', 'SUBROSA_PORT']);
});

test('the secrets of other commands reach neither the build nor what the server starts', async () => {
  const secrets = { SUBROSA_BACKUP_PASSPHRASE: 'marked passphrase', NEW_DATA_ENCRYPTION_KEY: 'marked'.repeat(6) };
  const server = await stoppedServer(secrets);
  const tell = "process.on('exit', () => console.log(JSON.stringify(process.env)))";
  server.launcher.splice(1, 0, '--import', `data:text/javascript,${tell}`);
  await (await server.start()).kill();
  expect(server.output).toContain('"SUBROSA_PORT":');
  expect(server.output).not.toContain('marked');

  onTestFinished(() => vi.unstubAllEnvs());
  for (const [name, value] of Object.entries(secrets)) vi.stubEnv(name, value);
  expect(Object.keys(withoutSecrets()).filter((name) => name in secrets)).toEqual([]);
});
