import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import type { Model } from '../../protocol/models.ts';
import { kindOf } from '../../speech/models/families.ts';
import { readCatalogue } from './catalogue.ts';
import { ModelError } from './errors.ts';
import { installedPath, type Manifest, modelsPath, readChoice, readManifest } from './folder.ts';
import { BUILT_IN } from './published.ts';

export function downloadPath(dataDir: string, id: string): string {
  return modelsPath(dataDir, 'downloads', id);
}

async function installedManifests(dataDir: string): Promise<Manifest[]> {
  const ids = existsSync(installedPath(dataDir)) ? await readdir(installedPath(dataDir)) : [];
  const manifests = await Promise.all(ids.map((id) => readManifest(dataDir, id)));
  return manifests.filter((manifest) => manifest !== null);
}

export async function listModels(dataDir: string): Promise<Model[]> {
  const choice = await readChoice(dataDir);
  const catalogue = await readCatalogue(dataDir);
  const installed = await installedManifests(dataDir);
  const unlisted = installed
    .filter(({ id }) => !catalogue.some((entry) => entry.id === id))
    .map((manifest) => ({ ...manifest, description: 'No longer in the catalogue.', bytes: null }));

  function stateOf(id: string): Model['state'] {
    if (installed.some((manifest) => manifest.id === id)) return 'installed';
    return existsSync(downloadPath(dataDir, id)) ? 'partly-downloaded' : 'available';
  }

  return [
    ...BUILT_IN.map(
      (model): Model => ({ ...model, download_bytes: null, state: 'built-in', is_active: !choice[model.kind] }),
    ),
    ...[...catalogue, ...unlisted].map(({ id, family, name, description, bytes }) => ({
      id,
      kind: kindOf(family),
      name,
      description,
      download_bytes: bytes,
      state: stateOf(id),
      is_active: choice[kindOf(family)] === id && stateOf(id) === 'installed',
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
