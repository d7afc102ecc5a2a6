import { Command } from 'commander';
import type { Model, ModelProgress } from '../protocol/models.ts';
import type { ModelChange } from '../server/models/manage.ts';
import { type ProgressBar, startProgressBar } from './progress-bar.ts';

type Manager = typeof import('../server/models/manage.ts');

async function dataFolder(): Promise<string> {
  const { loadSettings } = await import('../server/platform/settings.ts');
  return loadSettings().dataDir;
}

async function find(id: string): Promise<Model> {
  const { findModel } = await import('../server/models/list.ts');
  return findModel(await dataFolder(), id);
}

/** Makes the data folder if the server has not yet, so that the audit trail misses no change. */
async function change(work: (manager: Manager, change: ModelChange) => Promise<void>): Promise<void> {
  const { makePrivateFolder } = await import('../durable-files.ts');
  const { withInstallation } = await import('../server/installation.ts');
  const { loadSettings } = await import('../server/platform/settings.ts');
  const { SHELL } = await import('../server/platform/audit-trail.ts');
  const { readEndpoint } = await import('../server/model-servers/stored.ts');
  const manager = await import('../server/models/manage.ts');
  const dataDir = await dataFolder();
  await makePrivateFolder(dataDir);
  await withInstallation(loadSettings(), async (db) => {
    await work(manager, { dataDir, db, actor: SHELL });
    const endpoint = await readEndpoint(db, 'transcription');
    if (endpoint) console.error(`The server sends speech to ${endpoint.url} until that is turned off in its settings.`);
  });
}

async function list(): Promise<void> {
  const { listModels } = await import('../server/models/list.ts');
  const models = await listModels(await dataFolder());
  const width = Math.max(...models.map(({ id }) => id.length));
  for (const { id, kind, state, is_active, download_bytes, description } of models) {
    const size = download_bytes ? `${Math.ceil(download_bytes / 1024 ** 2)} MiB` : '';
    const status = is_active ? 'active' : state;
    console.log([id.padEnd(width), kind.padEnd(10), status.padEnd(17), size.padStart(8), description].join('  '));
  }
}

async function install(id: string, { from }: { from?: string }): Promise<void> {
  const { STEP_NAMES } = await import('../protocol/model-names.ts');
  const { name } = await find(id);
  let shown: { step: string; bar: ProgressBar } | undefined;
  function onProgress({ step, fraction }: ModelProgress): void {
    if (shown?.step !== step) {
      shown?.bar.clear();
      console.error(`${STEP_NAMES[step]}…`);
      shown = { step, bar: startProgressBar(process.stderr) };
    }
    shown.bar.update(fraction);
  }
  // Ctrl+C simply ends the process: each step is safe to be killed in.
  const options = { from, onProgress, signal: new AbortController().signal };
  await change((manager, where) => manager.activateModel(where, id, options).finally(() => shown?.bar.clear()));
  console.log(`${name} is now in use.`);
}

async function use(id: string): Promise<void> {
  const { name, state } = await find(id);
  if (state === 'installed' || state === 'built-in') return install(id, {});
  throw new Error(`${name} is not installed. Run "subrosa models install ${id}".`);
}

async function remove(id: string): Promise<void> {
  const { name } = await find(id);
  await change((manager, where) => manager.removeModel(where, id));
  console.log(`${name} was removed.`);
}

async function language(code: string | undefined): Promise<void> {
  const { LANGUAGES } = await import('../protocol/model-names.ts');
  const { readChoice } = await import('../server/models/folder.ts');
  if (code !== undefined) {
    if (code !== 'auto' && !LANGUAGES.includes(code)) throw new Error(`Give auto, or one of ${LANGUAGES.join(' ')}.`);
    await change((manager, where) => manager.setLanguage(where, code === 'auto' ? null : code));
  }
  console.log((await readChoice(await dataFolder())).language ?? 'auto');
}

export function modelsCommand(): Command {
  const models = new Command('models').description('install and choose models for speech and for search');
  models.command('list').description('show the models, and which are in use').action(list);
  models
    .command('install')
    .description('download a model, test it, and use it')
    .argument('<id>')
    .option('--from <path>', 'with no network: take the download from this file, or its files from this folder')
    .action(install);
  models.command('use').description('test an installed model, and use it').argument('<id>').action(use);
  models
    .command('remove')
    .description('delete a text model, or a speech model that is not in use')
    .argument('<id>')
    .action(remove);
  models
    .command('language')
    .description('show or set the language that Whisper and a transcription service expect')
    .argument('[code]', 'such as de, or auto')
    .action(language);
  return models;
}
