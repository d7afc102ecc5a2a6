// `npm run dev -- [--port 5173] [--folder .dev]`: the web app with hot reload, and a server that follows its source.
import '../../scripts/stop-with-npm.mjs';
import { randomUUID } from 'node:crypto';
import { join, resolve, sep } from 'node:path';
import { parseArgs } from 'node:util';
import { makePrivateFolder } from '../../src/durable-files.ts';
import { packagePath } from '../../src/package-files.ts';
import { errorMessage } from '../../src/system-errors.ts';
import { freePort } from '../free-port.ts';
import { ACCOUNT, seed } from './seed.ts';
import { DevServer } from './server.ts';
import { createWebApp } from './web-app.ts';

// Not `localhost`: cookies ignore the port, so signing in here would sign you out of your real Subrosa.
const HOST = '127.0.0.1';

function isServerSource(path: string): boolean {
  const isIn = (...folder: string[]): boolean => path.startsWith(packagePath(...folder) + sep);
  return path.endsWith('.ts') && isIn('src') && !isIn('src', 'web');
}

async function develop(): Promise<void> {
  const { values } = parseArgs({
    options: { port: { type: 'string', default: '5173' }, folder: { type: 'string', default: packagePath('.dev') } },
  });
  const folder = resolve(values.folder);
  const address = new URL(`http://${HOST}:${values.port}`);
  const apiPort = await freePort();
  const apiOrigin = `http://${HOST}:${apiPort}`;
  const firstRunPassword = randomUUID();

  // To the server, Vite is a reverse proxy like any other.
  const server = new DevServer(folder, {
    FIRST_RUN_PASSWORD: firstRunPassword,
    WEB_APP_URL: address.origin,
    SUBROSA_HOST: HOST,
    SUBROSA_PORT: String(apiPort),
    SUBROSA_TLS: 'off',
    SUBROSA_DATA_DIR: join(folder, 'data'),
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(signal, () => server.close().then(() => process.exit()));
  }

  const webApp = await createWebApp(address, apiOrigin);
  await webApp.listen();
  webApp.watcher.add(packagePath('src'));

  await makePrivateFolder(folder);
  await server.start();
  await seed(apiOrigin, firstRunPassword);
  webApp.watcher.on('all', (_event, path) => isServerSource(path) && server.restartSoon());

  console.log(`
Subrosa is ready for development at ${address.origin}

  Username  ${ACCOUNT.username}
  Password  ${ACCOUNT.password}
  API       ${address.origin}/api/docs
  Data      ${folder} (delete it to start afresh)

Stop with Ctrl+C.
`);
}

await develop().catch((error: unknown) => {
  console.error(`subrosa: ${errorMessage(error)}`);
  process.exit(1);
});
