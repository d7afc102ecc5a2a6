import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import envPaths from 'env-paths';
import type { Environment } from '../../env-file.ts';
import type { SpeechModels } from '../../speech/index.ts';
import { BUILT_IN_CHOICE, CHOICE_FILE, type Choice, localModels, modelsPath, readChoice } from './folder.ts';

/** The working folder's `.env` may well be another program's, and is no reason not to transcribe. */
async function environment(): Promise<Environment> {
  if (!existsSync('.env')) return process.env;
  const { readEnvironment } = await import('../../env-file.ts');
  try {
    return readEnvironment();
  } catch {
    return process.env;
  }
}

async function choiceOf(dataDir: string, id: string): Promise<Partial<Choice>> {
  const { findModel } = await import('./list.ts');
  const { name, kind, state } = await findModel(dataDir, id);
  if (kind === 'text') throw new Error(`${name} is for search, and does not transcribe.`);
  if (state === 'built-in' || state === 'installed') return { [kind]: state === 'installed' ? id : null };
  throw new Error(`${name} is not installed. Run "subrosa models install ${id}".`);
}

/** The local models in use, for `subrosa transcribe`. It needs no data folder, and none of the server's settings. */
export async function shellModels({
  model,
  language,
}: {
  model?: string;
  language?: string;
} = {}): Promise<SpeechModels> {
  const given = (await environment()).SUBROSA_DATA_DIR;
  const dataDir = given?.trim() ? resolve(given) : envPaths('subrosa', { suffix: '' }).data;
  const hasChoice = existsSync(modelsPath(dataDir, CHOICE_FILE));
  return localModels(dataDir, {
    ...(hasChoice ? await readChoice(dataDir) : BUILT_IN_CHOICE),
    ...(model !== undefined && (await choiceOf(dataDir, model))),
    ...(language && { language: language === 'auto' ? null : language }),
  });
}
