// Reads `<data folder>/models`. `subrosa transcribe` loads this, so it imports nothing that is slow to load.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import {
  builtInModels,
  FAMILY_PARTS,
  hasFixedWindow,
  isRecogniser,
  type LocalRecogniser,
  type ModelFamily,
  modelPartPath,
  SpeechError,
  type SpeechModels,
  type VoiceModel,
} from '../../speech/index.ts';
import { errorCode, errorMessage } from '../../system-errors.ts';

/** Null stands for the built-in model, and for telling the language from the speech. */
export interface Choice {
  recogniser: string | null;
  voice: string | null;
  /** What finds by meaning. None is built in. */
  text?: string;
  language: string | null;
  /** What an admin has said that people meet in. Empty if nobody has. */
  usual_languages: string[];
}

/** Lies beside a model's files, so that the model outlives its entry in the catalogue. */
export interface Manifest {
  id: string;
  name: string;
  family: ModelFamily;
  sha256: string;
  language: string | null;
  memory_bytes?: number;
  voice_id: string;
}

export const BUILT_IN_CHOICE: Choice = { recogniser: null, voice: null, language: null, usual_languages: [] };
export const CHOICE_FILE = 'active.json';
export const MANIFEST_FILE = 'model.json';

export function modelsPath(dataDir: string, ...parts: string[]): string {
  return join(dataDir, 'models', ...parts);
}

export function installedPath(dataDir: string, ...parts: string[]): string {
  return modelsPath(dataDir, 'installed', ...parts);
}

/** Null if there is no such file. */
export async function readModelsFile<Content>(path: string): Promise<Content | null> {
  try {
    return JSON.parse(await readFile(path, 'utf8'));
  } catch (error) {
    if (errorCode(error) === 'ENOENT' || errorCode(error) === 'ENOTDIR') return null;
    throw new SpeechError('model_failed', `${path} cannot be read: ${errorMessage(error)}. Mend it or delete it.`);
  }
}

export async function readChoice(dataDir: string): Promise<Choice> {
  return { ...BUILT_IN_CHOICE, ...(await readModelsFile<Choice>(modelsPath(dataDir, CHOICE_FILE))) };
}

export async function readManifest(dataDir: string, id: string): Promise<Manifest | null> {
  const manifest = await readModelsFile<Manifest>(installedPath(dataDir, id, MANIFEST_FILE));
  // An admin's model named `built-in` must not be taken for ours, and get its thresholds.
  const looksBuiltIn = manifest && /^built-in-[0-9a-f]{12}$/.test(manifest.voice_id);
  return looksBuiltIn ? { ...manifest, voice_id: `own:${manifest.voice_id}` } : manifest;
}

async function chosenManifest(dataDir: string, id: string): Promise<Manifest> {
  const manifest = await readManifest(dataDir, id);
  if (manifest) return manifest;
  throw new SpeechError('model_failed', `The model ${id} is missing. An admin must install it again, or use another.`);
}

async function loadRecogniser(dataDir: string, id: string): Promise<LocalRecogniser> {
  const { family, sha256, language, memory_bytes } = await chosenManifest(dataDir, id);
  if (!isRecogniser(family)) throw new SpeechError('model_failed', `The model ${id} does not transcribe.`);
  return {
    name: id,
    fingerprint: sha256,
    language,
    files: { family, folder: installedPath(dataDir, id) },
    isSlow: hasFixedWindow(family),
    workerBytes: memory_bytes,
  };
}

async function loadVoice(dataDir: string, id: string): Promise<VoiceModel> {
  const { voice_id, family } = await chosenManifest(dataDir, id);
  const folder = installedPath(dataDir, id);
  const voice = { id: voice_id, path: modelPartPath(folder, 'model') };
  return FAMILY_PARTS[family].includes('segmenter')
    ? { ...voice, segmenter: modelPartPath(folder, 'segmenter') }
    : voice;
}

export async function localModels(dataDir: string, choice: Choice): Promise<SpeechModels> {
  const { recogniser, voice, language, usual_languages } = choice;
  const builtIn = await builtInModels();
  return {
    recogniser: recogniser ? await loadRecogniser(dataDir, recogniser) : builtIn.recogniser,
    voice: voice ? await loadVoice(dataDir, voice) : builtIn.voice,
    language,
    usualLanguages: usual_languages,
  };
}
