// Which model follows a live meeting. A slow one does so only if there is no other for the language.

import { hasFixedWindow, type SpeechModels } from '../../speech/index.ts';
import { localModels, type Manifest, readChoice } from '../models/folder.ts';
import { installedManifests } from '../models/list.ts';
import { SPEEDS } from '../models/merits.ts';

function quickestFirst(a: Manifest, b: Manifest): number {
  const speedOf = ({ id }: Manifest): number => SPEEDS[id]?.speed ?? 0;
  return speedOf(b) - speedOf(a);
}

async function quickestWhisper(dataDir: string): Promise<string | undefined> {
  const installed = await installedManifests(dataDir);
  // Only one that is known to keep up.
  const whispers = installed.filter(
    ({ id, family, language }) => hasFixedWindow(family) && language === null && id in SPEEDS,
  );
  return whispers.sort(quickestFirst)[0]?.id;
}

function mayBeEnglish({ language, usualLanguages = [] }: SpeechModels): boolean {
  return language ? language === 'en' : usualLanguages.length === 0 || usualLanguages.includes('en');
}

/** The models that can follow a meeting in place of the active ones, in the order in which to try them. */
export async function findStandIns(dataDir: string, active: SpeechModels): Promise<SpeechModels[]> {
  if (!active.recogniser.isSlow) return [];
  const choice = { ...(await readChoice(dataDir)), language: active.language ?? null };
  const builtIn = await localModels(dataDir, { ...choice, recogniser: null });
  if (active.recogniser.language === 'en') return [builtIn];
  const standIns = mayBeEnglish(active) ? [builtIn] : [];
  const whisper = await quickestWhisper(dataDir);
  const isActive = 'files' in active.recogniser && active.recogniser.name === whisper;
  if (whisper && !isActive) standIns.push(await localModels(dataDir, { ...choice, recogniser: whisper }));
  return standIns;
}
