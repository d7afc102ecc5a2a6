import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createReadStream, statSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { makePrivateFolder, replacePrivateFile } from '../../src/durable-files.ts';
import { distPath } from '../../src/package-files.ts';
import { type Download, type Entry, versionOf } from '../../src/server/models/catalogue.ts';
import { modelsPath, readChoice, readManifest, readModelsFile } from '../../src/server/models/folder.ts';
import { hashOf } from '../../src/server/models/obtain.ts';
import { BUILT_IN } from '../../src/server/models/published.ts';
import { kindOfModel } from '../../src/speech/models/families.ts';
import { fetchFromHub, publishedEntry } from './hub.ts';

/** A catalogue's entry whose downloads are files on this machine. */
export interface TestModel extends Pick<Entry, 'id' | 'name' | 'family' | 'unpacked_bytes' | 'memory_bytes'> {
  downloads: (Pick<Download, 'files' | 'part'> & { path: string })[];
}

async function runModelsCommand(dataDir: string, ...args: string[]): Promise<void> {
  const env = { ...process.env, SUBROSA_DATA_DIR: dataDir, NO_PROXY: '127.0.0.1', no_proxy: '127.0.0.1' };
  // Run in the data folder, so that the checkout's .env file has no say.
  const options = { env, cwd: dataDir, stdio: ['ignore' as const, 2, 2] };
  const [code] = await once(
    spawn(process.execPath, [distPath('cli', 'subrosa.js'), 'models', ...args], options),
    'exit',
  );
  if (code !== 0) throw new Error(`"subrosa models ${args.join(' ')}" failed.`);
}

async function entryAt(mirror: string, model: TestModel): Promise<Entry> {
  const downloads = model.downloads.map(async ({ path, ...parts }, index) => {
    return { url: `${mirror}/${index}`, sha256: await hashOf(path), bytes: statSync(path).size, ...parts };
  });
  const description = 'The same weights as the published model, exported for tests.';
  return { ...model, description, language: null, downloads: await Promise.all(downloads) };
}

async function putInCatalogue(dataDir: string, entry: Entry): Promise<void> {
  const path = modelsPath(dataDir, 'catalogue.json');
  const catalogue = await readModelsFile<{ models?: { id: string }[] }>(path);
  const others = catalogue?.models?.filter(({ id }) => id !== entry.id) ?? [];
  await makePrivateFolder(modelsPath(dataDir));
  await replacePrivateFile(path, JSON.stringify({ ...catalogue, models: [...others, entry] }, null, 2));
}

async function installEntry(dataDir: string, entry: Entry): Promise<void> {
  const kind = kindOfModel(entry.family);
  await putInCatalogue(dataDir, entry);
  const installed = await readManifest(dataDir, entry.id);
  const isCurrent = installed?.sha256 === versionOf(entry);
  if (isCurrent && (await readChoice(dataDir))[kind] === entry.id) return;
  if (installed && !isCurrent) {
    for (const { id } of BUILT_IN.filter((model) => model.kind === kind)) await runModelsCommand(dataDir, 'use', id);
    await runModelsCommand(dataDir, 'remove', entry.id);
  }
  await runModelsCommand(dataDir, 'install', entry.id);
}

/** Has `subrosa models install` take the model from a mirror on loopback, unless it is already in use. */
export async function installTestModel(dataDir: string, model: TestModel): Promise<void> {
  const mirror = createServer((request, response) => {
    const download = model.downloads.find((_, index) => request.url === `/${index}`);
    if (download) createReadStream(download.path).pipe(response);
    else response.writeHead(404).end();
  });
  await once(mirror.listen(0, '127.0.0.1'), 'listening');
  try {
    await installEntry(dataDir, await entryAt(`http://127.0.0.1:${(mirror.address() as AddressInfo).port}`, model));
  } finally {
    mirror.close();
  }
}

/** Has `subrosa models install` prepare a published model from the cached copies of its files. */
export async function installPublished(dataDir: string, id: string): Promise<void> {
  const entry = publishedEntry(id);
  if ((await readChoice(dataDir))[kindOfModel(entry.family)] === id && (await readManifest(dataDir, id))) return;
  await runModelsCommand(dataDir, 'install', id, '--from', await fetchFromHub(entry));
}
