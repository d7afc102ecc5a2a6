// Writes the web app's types of the server's routes, from the OpenAPI document. With --check, it only compares them.
// The usual generator, openapi-typescript, needs the compiler API of TypeScript 5.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createLogger } from '../src/logging/logger.ts';
import { packagePath } from '../src/package-files.ts';
import { buildApp } from '../src/server/app/build-app.ts';
import { parseSettings } from '../src/server/platform/settings.ts';
import { openServices } from '../src/server/services.ts';
import { type OpenApiDocument, routeTypes } from './route-types.ts';

const TARGET = 'src/web/api/routes.generated.ts';
const HEADER = "// Made from the server's routes by `npm run api:types`. Do not edit it by hand.";

/** Builds the real app on an empty data folder, without listening. */
async function readDocument(): Promise<OpenApiDocument> {
  const dataDir = mkdtempSync(join(tmpdir(), 'subrosa-api-types-'));
  const services = await openServices(parseSettings({ SUBROSA_DATA_DIR: dataDir }), createLogger('silent'));
  try {
    const { app } = await buildApp(services, null);
    return (await app.inject('/api/v1/openapi.json')).json();
  } finally {
    await services.db.destroy();
    rmSync(dataDir, { recursive: true });
  }
}

function format(source: string): string {
  const command = [packagePath('node_modules/@biomejs/biome/bin/biome'), 'format', `--stdin-file-path=${TARGET}`];
  return execFileSync(process.execPath, command, { cwd: packagePath(), input: source, encoding: 'utf8' });
}

const types = format(`${HEADER}\n\n${routeTypes(await readDocument(), '/api/v1')}`);
if (!process.argv.includes('--check')) {
  writeFileSync(packagePath(TARGET), types);
} else if (readFileSync(packagePath(TARGET), 'utf8') !== types) {
  console.error(`${TARGET} no longer matches the server's routes. Run \`npm run api:types\`.`);
  process.exitCode = 1;
}
