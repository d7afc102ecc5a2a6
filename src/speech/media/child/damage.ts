import { formatClock } from '../../../formats/clock.ts';
import type { SurveyedPart } from './survey.ts';

const CUT_SHORT = /File ended prematurely|partial file|Truncating packet/;
// A "corrupt" packet is also how every WAV of unknown size ends.
const DECODING_ERROR =
  /Error while decoding|CRC mismatch|EBML number|exceeds containing master|^\/input\d+: (?!corrupt)/;
/** Encoders pad and trim, so a healthy file's sound and its stated duration differ a little. */
const DURATION_SLACK_SECONDS = 0.5;
const KEPT = 'Everything that could be read was kept.';

function harmlessErrors({ format, tracks }: SurveyedPart): number {
  // FFmpeg rejects the frames with which AMR marks a pause.
  if (tracks.some((track) => track.codec.startsWith('amr'))) return Number.POSITIVE_INFINITY;
  // A tag or a join in a healthy MP3 reads as one broken frame.
  return format === 'mp3' ? 2 : 0;
}

/** Gathers the signs that some of a part's sound is missing. */
export class Damage {
  readonly #part: SurveyedPart;
  #cutShort: boolean;
  #decodingErrors = 0;

  constructor(part: SurveyedPart) {
    this.#part = part;
    this.#cutShort = part.isCutShort;
  }

  noteLog(line: string): void {
    if (CUT_SHORT.test(line)) this.#cutShort = true;
    if (DECODING_ERROR.test(line)) this.#decodingErrors++;
  }

  warning(decodedSeconds: number, finished: boolean): string | null {
    const { soundDuration } = this.#part;
    const decoded = formatClock(decodedSeconds);
    if (soundDuration && decodedSeconds < soundDuration - DURATION_SLACK_SECONDS) {
      const stated = formatClock(Math.ceil(soundDuration));
      return `The file seems to be cut short or damaged: it states ${stated} but holds ${decoded} of sound. ${KEPT}`;
    }
    if (this.#cutShort) return `The file is cut short: its sound breaks off at ${decoded}. ${KEPT}`;
    if (!finished || this.#decodingErrors > harmlessErrors(this.#part)) {
      return `The file is damaged or cut short, so some sound may be missing. ${KEPT}`;
    }
    return null;
  }
}

/** `damages` has the warning of each part, if any. */
export function warningOn(parts: SurveyedPart[], damages: (string | null)[]): string | null {
  const damaged = damages.flatMap((damage, index) => (damage ? [index + 1] : []));
  const which = damaged.length === 1 ? `part ${damaged[0]} is` : `${damaged.length} of them are`;
  const ofParts = `The file is joined from ${parts.length} parts, and ${which} damaged or cut short. ${KEPT}`;
  const sentences = [
    damaged.length > 0 && (parts.length === 1 ? damages[0] : ofParts),
    parts.some(({ leftOut, failure }) => leftOut.unreadable && !failure) &&
      'An audio track that is damaged, or in an encoding that Subrosa cannot read, was left out.',
    parts.some(({ leftOut }) => leftOut.dubbed) && 'The audio tracks in another language were left out.',
    ...parts.map(({ doubt }) => doubt),
  ];
  return sentences.filter(Boolean).join(' ') || null;
}
