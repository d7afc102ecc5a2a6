// Follows what all the channels of a file are to each other.
import { FRAME_SAMPLES } from '../signal/frames.ts';
import { type Channel, isActive, measure } from './channel.ts';
import type { Source } from './gate.ts';
import { MAX_WINDOW_SAMPLES } from './lags.ts';
import { Pair, type Side } from './pair.ts';

/** A step is judged together with the one before it. */
export const STEP_SAMPLES = MAX_WINDOW_SAMPLES / 2;

/** Channels are known by their index. */
export class Layout {
  channels: Channel[] = [];
  /** The frame of `channels` at which the newest step begins. */
  first = 0;
  /** The channels that have had more than steady noise. */
  readonly #active = new Set<number>();
  readonly #pairs = new Map<string, Pair>();

  /** Every step but the last has `STEP_SAMPLES` of each channel. */
  add(step: Float32Array[]): void {
    this.channels = step.map((samples, index) => {
      const earlier = this.channels[index];
      const kept = earlier?.samples.subarray(-STEP_SAMPLES) ?? new Float32Array();
      // Its memory is used again, since new memory costs more than measuring does.
      const room = earlier?.samples.buffer ?? new ArrayBuffer(MAX_WINDOW_SAMPLES * Float32Array.BYTES_PER_ELEMENT);
      const window = new Float32Array(room, 0, kept.length + samples.length);
      window.set(kept);
      window.set(samples, kept.length);
      this.first = kept.length / FRAME_SAMPLES;
      return measure(window, earlier?.levels.subarray(-this.first) ?? new Float32Array(), samples);
    });
    for (const [index, channel] of this.channels.entries()) {
      if (isActive(channel)) this.#active.add(index);
      for (const [before, other] of this.channels.slice(0, index).entries()) {
        this.#pair(before, index).observe(other, channel, this.first);
      }
    }
    const mixes = [...this.#active].flatMap((mix) => this.#partsOf(mix).map((part) => ({ mix, part })));
    for (const { mix, part } of mixes) this.#pair(mix, part).setMix(sideOf(mix, part));
  }

  isApart(a: number, b: number): boolean {
    return a !== b && this.#pair(a, b).isApart;
  }

  /** The channels of each party. A channel with only noise belongs to none, unless there is just one. */
  groups(): number[][] {
    let groups: number[][] = [];
    for (const index of this.#active) {
      // A microphone that goes with each of two others joins them, since its talker is in all three.
      const sharing = groups.filter((group) => group.some((member) => this.#goTogether(member, index)));
      const undecided = groups.filter((group) => !group.some((member) => this.isApart(member, index)));
      const joined = sharing.length > 0 ? sharing : undecided.slice(0, 1);
      groups = [...groups.filter((group) => !joined.includes(group)), [...joined.flat(), index]];
    }
    return groups.length > 1 ? groups : [[...this.channels.keys()]];
  }

  sourceOf(target: number, source: number): Source | undefined {
    const channel = this.channels[source];
    return channel && { ...this.#pair(source, target).bleedFrom(sideOf(source, target)), channel };
  }

  /** The channels of which this one is a late or early copy. */
  originalsOf(target: number): Source[] {
    return this.#sources(target, (pair, side) => !pair.isApart && pair.repeater === side);
  }

  /** The other parties that can be heard in this channel. */
  leaksInto(target: number, ownGroup: number[]): Source[] {
    return this.#sources(target, (pair) => pair.isApart && pair.isRelated, ownGroup);
  }

  #sources(target: number, isWanted: (pair: Pair, targetSide: Side) => boolean, except = [target]): Source[] {
    return [...this.#active]
      .filter((source) => !except.includes(source) && isWanted(this.#pair(source, target), sideOf(target, source)))
      .flatMap((source) => this.sourceOf(target, source) ?? []);
  }

  /** A channel that goes with each of two that share nothing is their mix, as the first track of a screen recording is. */
  #partsOf(mix: number): number[] {
    const parts = [...this.#active].filter((part) => this.#goTogether(part, mix));
    return parts.filter((part) =>
      parts.some((other) => this.isApart(part, other) && !this.#pair(part, other).isRelated),
    );
  }

  #goTogether(a: number, b: number): boolean {
    return a !== b && this.#pair(a, b).isRelated && !this.isApart(a, b);
  }

  #pair(a: number, b: number): Pair {
    const key = `${Math.min(a, b)} ${Math.max(a, b)}`;
    const pair = this.#pairs.get(key) ?? new Pair();
    this.#pairs.set(key, pair);
    return pair;
  }
}

function sideOf(index: number, other: number): Side {
  return index < other ? 0 : 1;
}
