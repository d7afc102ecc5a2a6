import type { Settings } from '../../platform/settings.ts';
import { checkCertificate, checkOrigin } from './address.ts';
import { checkAudioStore, checkDeletedAudio, checkNewestAudio } from './audio.ts';
import { checkDatabase } from './database.ts';
import { attempt, type Finding, skip } from './finding.ts';
import { belongsToAnother, checkDataFolder, checkDisk, checkPermissions } from './folder.ts';
import { checkDataKey, checkSigningKeys } from './keys.ts';
import { checkModels } from './models.ts';
import { checkVoiceprints } from './voiceprints.ts';

type Check = (settings: Settings) => Finding | Promise<Finding>;

function onlyAsOwner(check: Check): Check {
  return (settings) =>
    belongsToAnother(settings.dataDir) ? skip("Only the data folder's owner can check it.") : check(settings);
}

/** Checks an installation, whose server may be running, and leaves it as it was. */
export async function* examine(settings: Settings): AsyncGenerator<[name: string, Finding]> {
  const { s3 } = settings;
  let newestAudio = skip('It needs a current database and its key.');
  let voiceprints = newestAudio;
  const checkDatabaseAndContent = (): Promise<Finding> =>
    checkDatabase(settings, async (db, key) => {
      newestAudio = await attempt(() => checkNewestAudio(settings, db, key));
      voiceprints = await attempt(() => checkVoiceprints(settings, db));
    });
  const checks: Record<string, Check> = {
    Origin: checkOrigin,
    'Data folder': checkDataFolder,
    Certificate: onlyAsOwner(checkCertificate),
    'Signing keys': onlyAsOwner(checkSigningKeys),
    'Data key': onlyAsOwner(checkDataKey),
    Permissions: checkPermissions,
    Disk: checkDisk,
    Models: checkModels,
    Database: onlyAsOwner(checkDatabaseAndContent),
    Voiceprints: () => voiceprints,
    'Audio store': onlyAsOwner(checkAudioStore),
    'Stored audio': () => newestAudio,
    ...(s3 && { 'Deleted audio': () => checkDeletedAudio(s3) }),
  };
  for (const [name, check] of Object.entries(checks)) yield [name, await attempt(() => check(settings))];
}
