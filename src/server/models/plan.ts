// Chooses the best models for some languages and a machine.
import { statfs } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { RECOMMENDED_RECOGNISER, RECOMMENDED_VOICES } from '../../protocol/model-names.ts';
import type { ModelPlan, PlannedModel } from '../../protocol/models.ts';
import { machineMemory } from '../../speech/index.ts';
import { readCatalogue } from './catalogue.ts';
import { findModel } from './list.ts';
import { PARAKEET_LANGUAGES, SPEEDS, WHISPER_BASE, WHISPER_SMALL } from './merits.ts';

/** One meeting is not expected to gain from more. */
const MAX_USEFUL_CORES = 8;

export interface Machine {
  cores: number;
  memoryBytes: number;
  freeDiskBytes: number;
}

interface Candidate extends PlannedModel {
  memoryBytes: number;
  diskBytes: number;
}

export async function thisMachine(dataDir: string): Promise<Machine> {
  const { bavail, bsize } = await statfs(dataDir);
  return { cores: availableParallelism(), memoryBytes: machineMemory(), freeDiskBytes: bavail * bsize };
}

async function describe(dataDir: string, id: string, { cores }: Machine): Promise<Candidate> {
  const model = await findModel(dataDir, id);
  const entry = (await readCatalogue(dataDir)).find((listed) => listed.id === id);
  const isInstalled = model.state === 'installed';
  const download_bytes = isInstalled ? 0 : (model.download_bytes ?? 0);
  const onTwoCores = SPEEDS[id];
  return {
    ...model,
    kind: model.kind === 'voice' ? 'voice' : 'recogniser',
    download_bytes,
    speed: onTwoCores ? (onTwoCores.speed * Math.min(cores, MAX_USEFUL_CORES)) / 2 : null,
    is_speed_estimated: onTwoCores?.isEstimate ?? false,
    memoryBytes: entry?.memory_bytes ?? 0,
    diskBytes: isInstalled ? 0 : download_bytes + (entry?.unpacked_bytes ?? 0),
  };
}

export async function planModels(dataDir: string, languages: string[], machine: Machine): Promise<ModelPlan> {
  const voices = await describe(dataDir, RECOMMENDED_VOICES, machine);
  // Workers get half of the memory.
  const fits = ({ memoryBytes, diskBytes }: Candidate): boolean =>
    memoryBytes <= machine.memoryBytes / 2 && diskBytes + voices.diskBytes <= machine.freeDiskBytes;

  const small = await describe(dataDir, WHISPER_SMALL, machine);
  const whisper = machine.cores > 1 && fits(small) ? small : await describe(dataDir, WHISPER_BASE, machine);
  const parakeet = await describe(dataDir, RECOMMENDED_RECOGNISER, machine);
  const isForParakeet = fits(parakeet) && languages.every((language) => PARAKEET_LANGUAGES.includes(language));
  return isForParakeet ? { words: parakeet, fallback: whisper, voices } : { words: whisper, fallback: null, voices };
}
