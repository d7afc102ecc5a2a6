// For the `.models.test.ts` files, which need the data folder that `npm run models:test` makes.
import { cpSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { localModels, modelsPath, readChoice } from '../../src/server/models/folder.ts';
import { stoppedServer } from './lifetimes.ts';
import { describeWith } from './programs.ts';

/** Shared by all tests, so only to be read: as `SUBROSA_DATA_DIR` of `subrosa transcribe`, but not of a server. */
export const TEST_MODELS = process.env.SUBROSA_TEST_MODELS && resolve(process.env.SUBROSA_TEST_MODELS);

export function describeWithModels(title, body) {
  return describeWith('SUBROSA_TEST_MODELS (see `npm run models:test`)', TEST_MODELS, title, body);
}

/** What the speech engine takes as `models`: the neural voices, with the quick built-in words unless others are named. */
export async function testModels(recogniser = null) {
  const choice = await readChoice(TEST_MODELS);
  if (!choice.voice) throw new Error(`${TEST_MODELS} has no models in use. Run "npm run models:test" on it.`);
  return localModels(TEST_MODELS, { ...choice, recogniser });
}

/** Puts the neural voices in use in another data folder, whose server may be running. */
export function copyTestModels(dataDir) {
  cpSync(modelsPath(TEST_MODELS), modelsPath(dataDir), {
    recursive: true,
    filter: (path) => !/(whisper-small|minilm-\w+)$/.test(path),
  });
  writeFileSync(modelsPath(dataDir, 'active.json'), JSON.stringify({ voice: 'neural-voices' }));
}

/** A running server that uses the models, and ends with the current test. */
export async function serverWithModels(settings) {
  const server = await stoppedServer(settings);
  copyTestModels(server.dataDir);
  return server.start();
}
