import { existsSync, readdirSync } from 'node:fs';
import { readdir, rm } from 'node:fs/promises';
import type { Model } from '../../protocol/models.ts';
import { kindOfModel } from '../../speech/index.ts';
import { readCatalogue, totalBytes } from './catalogue.ts';
import { ModelError } from './errors.ts';
import { installedPath, type Manifest, modelsPath, readChoice, readManifest } from './folder.ts';
import { BUILT_IN } from './published.ts';

/** No id has an underscore, so no two models share a file. */
export function downloadPath(dataDir: string, id: string, index = 0): string {
  return modelsPath(dataDir, 'downloads', index === 0 ? id : `${id}_${index}`);
}

function downloadsOf(dataDir: string, id: string): string[] {
  const folder = modelsPath(dataDir, 'downloads');
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return names.filter((name) => name.split('_')[0] === id).map((name) => modelsPath(dataDir, 'downloads', name));
}

export async function removeDownloads(dataDir: string, id: string): Promise<void> {
  for (const path of downloadsOf(dataDir, id)) await rm(path, { force: true });
}

export async function installedManifests(dataDir: string): Promise<Manifest[]> {
  const ids = existsSync(installedPath(dataDir)) ? await readdir(installedPath(dataDir)) : [];
  const manifests = await Promise.all(ids.map((id) => readManifest(dataDir, id)));
  return manifests.filter((manifest) => manifest !== null);
}

export async function listModels(dataDir: string): Promise<Model[]> {
  const choice = await readChoice(dataDir);
  const catalogue = (await readCatalogue(dataDir)).map((entry) => ({ ...entry, bytes: totalBytes(entry.downloads) }));
  const installed = await installedManifests(dataDir);
  const unlisted = installed
    .filter(({ id }) => !catalogue.some((entry) => entry.id === id))
    .map((manifest) => ({ ...manifest, description: 'No longer in the catalogue.', bytes: null }));

  function stateOf(id: string): Model['state'] {
    if (installed.some((manifest) => manifest.id === id)) return 'installed';
    return downloadsOf(dataDir, id).length > 0 ? 'partly-downloaded' : 'available';
  }

  return [
    ...BUILT_IN.map(
      (model): Model => ({ ...model, download_bytes: null, state: 'built-in', is_active: !choice[model.kind] }),
    ),
    ...[...catalogue, ...unlisted].map(({ id, family, name, description, bytes }) => ({
      id,
      kind: kindOfModel(family),
      name,
      description,
      download_bytes: bytes,
      state: stateOf(id),
      is_active: choice[kindOfModel(family)] === id && stateOf(id) === 'installed',
    })),
  ];
}

/** An id is made part of a path only after it was found here. */
export async function findModel(dataDir: string, id: string): Promise<Model> {
  const models = await listModels(dataDir);
  const model = models.find((listed) => listed.id === id);
  if (model) return model;
  throw new ModelError('not_found', `There is no such model. The models are ${models.map((m) => m.id).join(', ')}.`);
}
