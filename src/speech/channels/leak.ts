// How much of one channel's sound is in another.
import { toFrames } from '../signal/frames.ts';
import { median } from '../signal/median.ts';
import { type Channel, DIGITAL_SILENCE } from './channel.ts';

/** The median over so many loud frames passes over a click, and over a word's edge that falls in different frames. */
const SMOOTHING = 7;
/** A difference counts once it has been seen in so many frames, and in this share of all. */
const EVIDENCE = { frames: toFrames(0.2), share: 0.002 };
const MAX_DIFFERENCE_DB = -DIGITAL_SILENCE;
/** A channel that is further below another has no sound at all. */
export const SILENT_BELOW = -60;

function sumOf(counts: Uint32Array): number {
  return counts.reduce((sum, count) => sum + count, 0);
}

/** Counts, over the whole file, by how many dB the target is above the source while the source is loud. */
export class Leak {
  /** The frames by which the target follows the source. */
  lag = 0;
  /** How often the target has fallen silent under the source, or come back. */
  switches = 0;
  readonly #counts = new Uint32Array(2 * MAX_DIFFERENCE_DB + 1);
  #recent: number[] = [];
  #isStale = false;
  #wasSilent: boolean | undefined;

  /** A new lag shows that levels were compared at the wrong moments, so they are counted afresh. */
  align(lag: number): void {
    this.#isStale ||= Math.abs(lag - this.lag) > 1;
    this.lag = lag;
  }

  /** Takes the frames from `first` on of whichever channel is the later. */
  observe(source: Channel, target: Channel, first: number): void {
    for (let frame = first - Math.abs(this.lag); frame < source.levels.length - Math.abs(this.lag); frame++) {
      const level = source.levels[frame + Math.max(0, -this.lag)];
      const other = target.levels[frame + Math.max(0, this.lag)];
      if (frame >= 0 && level !== undefined && other !== undefined && level >= source.loud) this.#count(other - level);
    }
  }

  #count(difference: number): void {
    if (this.#isStale) this.#counts.fill(0);
    this.#isStale = false;
    this.#recent = [...this.#recent.slice(1 - SMOOTHING), difference];
    if (this.#recent.length < SMOOTHING) return;
    const steady = Math.round(Math.max(-MAX_DIFFERENCE_DB, Math.min(MAX_DIFFERENCE_DB, median(this.#recent) ?? 0)));
    this.#counts[MAX_DIFFERENCE_DB + steady] = (this.#counts[MAX_DIFFERENCE_DB + steady] ?? 0) + 1;
    if (this.#wasSilent === steady >= SILENT_BELOW) this.switches++;
    this.#wasSilent = steady < SILENT_BELOW;
  }

  /** The lowest difference for which there is evidence. */
  get least(): number | undefined {
    return this.#afterCount(
      (total) => Math.max(EVIDENCE.frames, EVIDENCE.share * total),
      -MAX_DIFFERENCE_DB,
      MAX_DIFFERENCE_DB,
    );
  }

  /** Of the source's loud frames, those in which the target is silent. */
  get silentShare(): number {
    return sumOf(this.#counts.subarray(0, MAX_DIFFERENCE_DB + SILENT_BELOW)) / (sumOf(this.#counts) || 1);
  }

  /** Of the differences in a range, the lower quartile: in some of those frames the target has its own sound too. */
  usualBetween(lowest: number, highest: number): number | undefined {
    return this.#afterCount((total) => Math.max(1, total / 4), lowest, highest);
  }

  #afterCount(wantedOf: (total: number) => number, lowest: number, highest: number): number | undefined {
    const first = Math.max(-MAX_DIFFERENCE_DB, Math.floor(lowest));
    const counts = this.#counts.subarray(
      MAX_DIFFERENCE_DB + first,
      MAX_DIFFERENCE_DB + Math.min(MAX_DIFFERENCE_DB, Math.ceil(highest)) + 1,
    );
    let wanted = wantedOf(sumOf(counts));
    for (const [index, count] of counts.entries()) {
      wanted -= count;
      if (wanted <= 0) return first + index;
    }
    return undefined;
  }
}
