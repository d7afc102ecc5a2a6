import { MAX_FILE_BYTES, MAX_RECORDING_SECONDS, MAX_TRANSCRIPT_BYTES } from '../../protocol/limits.ts';
import { formatBytes } from '../ui/format.ts';

export const IMPORT_LIMITS = `Audio or video, up to ${MAX_RECORDING_SECONDS / 3600} hours and ${formatBytes(MAX_FILE_BYTES)}, or a transcript up to ${formatBytes(MAX_TRANSCRIPT_BYTES)}.`;
export const MODEL_LIMITS = 'The built-in speech model is small and English-only, so expect some mistakes.';
export const CONSENT_REMINDER = 'Tell everyone that you are recording. In many places, the law requires their consent.';
