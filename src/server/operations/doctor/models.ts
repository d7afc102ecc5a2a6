import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { RECOMMENDED_VOICES } from '../../../protocol/model-names.ts';
import {
  BUILT_IN_FINGERPRINT_FILE,
  BUILT_IN_MODEL_FILES,
  installedParts,
  modelPartPath,
  type SpeechModels,
} from '../../../speech/index.ts';
import { localModels, readChoice } from '../../models/folder.ts';
import type { Settings } from '../../platform/settings.ts';
import { type Finding, fail, ok } from './finding.ts';

const REMEDY = 'Install Subrosa again, or in a clone remove dist/models and run `npm run build`.';

function installedFiles({ recogniser, voice }: SpeechModels): string[] {
  const files = 'files' in recogniser ? recogniser.files : undefined;
  const ofWords =
    files && 'folder' in files ? installedParts(files.family).map((part) => modelPartPath(files.folder, part)) : [];
  return [...ofWords, voice.path, ...(voice.segmenter ? [voice.segmenter] : [])];
}

export async function checkModels({ dataDir }: Settings): Promise<Finding> {
  const builtIn = Object.values(BUILT_IN_MODEL_FILES);
  const missing = [...builtIn, BUILT_IN_FINGERPRINT_FILE].find((path) => !existsSync(path));
  if (missing) return fail(`${missing} is missing. ${REMEDY}`);
  const hash = createHash('sha256');
  for (const path of builtIn) hash.update(await readFile(path));
  if (hash.digest('hex') !== (await readFile(BUILT_IN_FINGERPRINT_FILE, 'utf8'))) {
    return fail(`The built-in models are damaged. ${REMEDY}`);
  }

  const choice = await readChoice(dataDir);
  const lost = installedFiles(await localModels(dataDir, choice)).find((path) => !existsSync(path));
  if (lost) return fail(`${lost} is missing. Install that model again, or choose another with \`subrosa models use\`.`);
  const chosen = [choice.recogniser, choice.voice].filter(Boolean).join(' and ');
  const advice = choice.voice
    ? ''
    : ` To tell speakers apart better, run \`subrosa models install ${RECOMMENDED_VOICES}\`.`;
  return ok(`The built-in models are intact${chosen && `, and the files of ${chosen} are there`}.${advice}`);
}
