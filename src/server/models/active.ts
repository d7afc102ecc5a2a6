import { AUTOMATIC, BUILT_IN_RECOGNISER } from '../../protocol/model-names.ts';
import type { TranscriptionStatus } from '../../protocol/models.ts';
import { builtInModels, type SpeechModels } from '../../speech/index.ts';
import { findUser } from '../accounts/users.ts';
import { readEndpoint } from '../model-servers/stored.ts';
import type { Database, RecordingRow } from '../platform/tables.ts';
import type { Services } from '../services.ts';
import { localModels, readChoice, readManifest } from './folder.ts';
import { remoteRecogniser } from './remote.ts';

/** The meeting's own, or else its owner's, or else the server's. Null has it told from the speech. */
async function languageOf(db: Database, meeting: RecordingRow, serverLanguage: string | null): Promise<string | null> {
  const language = meeting.stated_language ?? (await findUser(db, meeting.owner_id)).spoken_language ?? serverLanguage;
  return language === AUTOMATIC ? null : language;
}

/** What a meeting is transcribed with. Voices are always told apart on this server. */
export async function activeModels(services: Services, meeting: RecordingRow): Promise<SpeechModels> {
  const { dataDir } = services.settings;
  const stored = await readChoice(dataDir);
  const choice = { ...stored, language: await languageOf(services.db, meeting, stored.language) };
  const endpoint = await readEndpoint(services.db, 'transcription');
  if (!endpoint) return localModels(dataDir, choice);
  const local = await localModels(dataDir, { ...choice, recogniser: null });
  return { ...local, recogniser: remoteRecogniser(services, endpoint) };
}

/** For work that reads no words. It names no endpoint, so none can get audio. */
export async function voicesOnlyModels(dataDir: string): Promise<SpeechModels> {
  return localModels(dataDir, { ...(await readChoice(dataDir)), recogniser: null });
}

export async function transcriptionStatus({ db, settings }: Services): Promise<TranscriptionStatus> {
  const endpoint = await readEndpoint(db, 'transcription');
  if (endpoint) return { model: endpoint.model, is_built_in: false, audio_sent_to: new URL(endpoint.url).host };
  const { recogniser } = await readChoice(settings.dataDir);
  return { model: recogniser ?? BUILT_IN_RECOGNISER, is_built_in: !recogniser, audio_sent_to: null };
}

export async function isEnglishOnly(services: Services): Promise<boolean> {
  const { model, is_built_in, audio_sent_to } = await transcriptionStatus(services);
  if (audio_sent_to) return false;
  return is_built_in || (await readManifest(services.settings.dataDir, model))?.language === 'en';
}

/** Finding it reads the whole model, and workers ask every few seconds. */
let builtInVoiceId: string | undefined;

/** Null while the chosen voice model is missing. */
export async function activeVoiceModel(dataDir: string): Promise<string | null> {
  const { voice } = await readChoice(dataDir);
  if (voice) return (await readManifest(dataDir, voice))?.voice_id ?? null;
  builtInVoiceId ??= (await builtInModels()).voice.id;
  return builtInVoiceId;
}
