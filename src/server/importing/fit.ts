import type { RecordingRow } from '../platform/tables.ts';

/** Some formats give no ends, so the last one is a guess. */
const MAX_OVERHANG_SECONDS = 60;
const OVERHANG_WARNING = 'The transcript goes on after the audio has ended, so the two may not belong together.';

type Extent = Pick<RecordingRow, 'duration' | 'transcript_warning'>;

/** A meeting lasts as long as the longer of its transcript and its audio, so that every passage lies within it. */
export function fitToAudio({ duration, transcript_warning }: Extent, audioSeconds: number): Extent {
  const overhangs = (duration ?? 0) > audioSeconds + MAX_OVERHANG_SECONDS;
  const warnings = [transcript_warning?.replace(OVERHANG_WARNING, '').trim(), overhangs && OVERHANG_WARNING];
  return {
    duration: Math.max(duration ?? 0, audioSeconds),
    transcript_warning: warnings.filter(Boolean).join(' ') || null,
  };
}
