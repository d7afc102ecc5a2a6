import { LEVELS_PER_SECOND } from './messages.ts';

/** −66 dB: below the noise of a working microphone in a quiet room. */
const SILENT_PEAK = 0.0005;
const MAX_FIRST_SILENCE_SECONDS = 8;
/** Longer, because people do stop talking. */
const MAX_LATER_SILENCE_SECONDS = 45;

/** Gives a function that takes each level of one source, and says whether it has been silent for too long. */
export function silenceDetector(): (peak: number) => boolean {
  let levelsLeft = MAX_FIRST_SILENCE_SECONDS * LEVELS_PER_SECOND;
  return (peak) => {
    levelsLeft = peak > SILENT_PEAK ? MAX_LATER_SILENCE_SECONDS * LEVELS_PER_SECOND : levelsLeft - 1;
    return levelsLeft <= 0;
  };
}
