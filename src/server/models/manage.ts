// Every change to the models. All of it is safe beside a running server.

import { rename } from 'node:fs/promises';
import { replacePrivateFile } from '../../durable-files.ts';
import type { AuditAction } from '../../protocol/audit.ts';
import type { Model } from '../../protocol/models.ts';
import { selfTestModels, selfTestTextModel } from '../../speech/index.ts';
import { errorMessage } from '../../system-errors.ts';
import { type Actor, audit, auditAlone } from '../platform/audit-trail.ts';
import type { Database } from '../platform/tables.ts';
import { unguarded, write } from '../platform/transactions.ts';
import { readCatalogue, versionOf } from './catalogue.ts';
import { ModelError } from './errors.ts';
import {
  BUILT_IN_CHOICE,
  CHOICE_FILE,
  type Choice,
  installedPath,
  localModels,
  modelsPath,
  readChoice,
  readManifest,
} from './folder.ts';
import { clearScratch, installFiles } from './install.ts';
import { findModel, removeDownloads } from './list.ts';
import { withLock } from './locks.ts';
import type { InstallOptions } from './obtain.ts';
import { eraseUnusedVectors, installedTextModel } from './text-model.ts';

/** Where a change is made, and by whom. */
export interface ModelChange {
  dataDir: string;
  db: Database;
  actor: Actor;
}

/** The file is replaced inside the transaction that audits it, which a revoked caller does not get (T9). */
function choose(
  { dataDir, db, actor }: ModelChange,
  change: Partial<Choice>,
  action: AuditAction,
  detail: string,
): Promise<void> {
  return withLock(dataDir, 'choice', async () => {
    const choice = { ...(await readChoice(dataDir)), ...change };
    await write(db, [], async (tx) => {
      await audit(tx, actor, action, { detail });
      await replacePrivateFile(modelsPath(dataDir, CHOICE_FILE), `${JSON.stringify(choice)}\n`);
    });
  });
}

/** Beside the built-in model of the other kind, so that a failure is this model's own. */
async function test(dataDir: string, { id, kind, name }: Model, { onProgress, signal }: InstallOptions): Promise<void> {
  const report = (fraction: number): void => onProgress({ step: 'testing', fraction });
  report(0);
  try {
    const textModel = kind === 'text' && (await installedTextModel(dataDir, id));
    if (textModel) await selfTestTextModel(textModel);
    else await selfTestModels(await localModels(dataDir, { ...BUILT_IN_CHOICE, [kind]: id }), report, signal);
  } catch (error) {
    signal.throwIfAborted();
    throw new Error(`${name} failed its self-test, so the model in use has not changed. ${errorMessage(error)}`);
  }
}

/** Installs the model unless it is there, tests it, and puts it in use. */
export async function activateModel(change: ModelChange, id: string, options: InstallOptions): Promise<void> {
  const { dataDir, db, actor } = change;
  const putInUse = (kind: Model['kind'], chosen: string | null): Promise<void> =>
    choose(change, { [kind]: chosen }, 'model_activated', id);

  const { kind, state } = await findModel(dataDir, id);
  // The way back must always be open.
  if (state === 'built-in') return putInUse(kind, null);
  await withLock(dataDir, 'files', async (lost) => {
    const guarded = { ...options, signal: AbortSignal.any([options.signal, lost]) };
    const model = await findModel(dataDir, id);
    const entry = (await readCatalogue(dataDir)).find((listed) => listed.id === id);
    const installed = await readManifest(dataDir, id);
    if (entry && installed && installed.sha256 !== versionOf(entry)) {
      throw new ModelError('conflict', `Another version of ${model.name} is installed. Remove it first.`);
    }
    if (entry && model.state !== 'installed') {
      await installFiles(dataDir, entry, guarded);
      const hashes = entry.downloads.map(({ sha256 }) => sha256).join(' and ');
      await unguarded(() => auditAlone(db, actor, 'model_installed', { detail: `${id}, SHA-256 ${hashes}` }));
    }
    await test(dataDir, model, guarded);
    guarded.signal.throwIfAborted();
    await putInUse(kind, id);
    if (kind === 'text') await eraseUnusedVectors(db, dataDir);
  });
}

/** Removes a model's files, or what was downloaded of them. A text model may be in use, since none is needed. */
export async function removeModel(change: ModelChange, id: string): Promise<void> {
  const { dataDir, db, actor } = change;
  await withLock(dataDir, 'files', async () => {
    const { name, kind, state, is_active } = await findModel(dataDir, id);
    if (state === 'built-in') throw new ModelError('conflict', `${name} is built in, and cannot be removed.`);
    if (state === 'available') throw new ModelError('conflict', `${name} is not installed.`);
    if (is_active && kind !== 'text') throw new ModelError('conflict', `${name} is in use. Use another model first.`);
    if (is_active) await choose(change, { text: undefined }, 'model_activated', 'no text model');
    // Before the files, so that a removal which is cut short can be asked for again.
    if (kind === 'text' && state === 'installed') await eraseUnusedVectors(db, dataDir);
    const scratch = await clearScratch(dataDir);
    await write(db, [], async (tx) => {
      await audit(tx, actor, 'model_removed', { detail: id });
      if (state === 'installed') await rename(installedPath(dataDir, id), scratch);
    });
    await clearScratch(dataDir);
    await removeDownloads(dataDir, id);
  });
}

export function setLanguage(change: ModelChange, language: string | null): Promise<void> {
  return choose(change, { language }, 'language_changed', language ?? 'automatic');
}

export function setUsualLanguages(change: ModelChange, languages: string[]): Promise<void> {
  const usual_languages = [...new Set(languages)];
  return choose(change, { usual_languages }, 'language_changed', `people meet in ${usual_languages.join(', ')}`);
}
