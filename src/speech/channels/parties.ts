// Makes of a file's channels either a sound for each party, to be recognised, or one sound, to be played.
import { MAX_PARTIES } from '../../protocol/limits.ts';
import { isActive } from './channel.ts';
import { findOwnFrames, gated, type Source } from './gate.ts';
import { Layout } from './layout.ts';
import { Mixdown } from './mixdown.ts';

/** Takes a step of every channel, and gives the same stretch of one or more sounds. */
export type Arranger = (step: Float32Array[]) => Float32Array[];

interface Party {
  /** It is taken from whichever channels go with this one. */
  channel: number;
  /** The peak of each channel that went with it when it was first heard, the loudest first. */
  firstPeaks: Map<number, number>;
  mixdown: Mixdown;
}

function ownFrames(layout: Layout, index: number, sources: Source[]): Uint8Array | undefined {
  const channel = layout.channels[index];
  return channel && sources.length > 0 ? findOwnFrames(channel, sources) : undefined;
}

/** Mixes all that the file holds, and leaves out only what would be heard twice. */
export function forPlayback(): Arranger {
  const [layout, mixdown] = [new Layout(), new Mixdown()];
  return (step) => {
    if (step.length === 1 || step.length > MAX_PARTIES) return [mixdown.mix(step)];
    layout.add(step);
    const once = layout.channels.map((channel, index) =>
      gated(channel, ownFrames(layout, index, layout.originalsOf(index)), layout.first),
    );
    return [mixdown.mix(once)];
  };
}

/** Until two channels come apart, nothing shows which of them was the source of the sound that they shared. */
function followSource(party: Party, parties: Party[], layout: Layout): void {
  for (const [index, peak] of party.firstPeaks) {
    if (!layout.isApart(index, party.channel) || parties.some(({ channel }) => channel === index)) continue;
    const difference = peak - (party.firstPeaks.get(party.channel) ?? 0);
    if (difference > (layout.sourceOf(index, party.channel)?.middle ?? 0)) party.channel = index;
  }
}

/** A party for a group of channels, if one of them has sound of its own. */
function newParty(group: number[], layout: Layout, open: (Uint8Array | undefined)[]): Party | undefined {
  const peaks = group.flatMap((index): [number, number][] => {
    const channel = layout.channels[index];
    return channel && isActive(channel) && (open[index]?.includes(1, layout.first) ?? true)
      ? [[index, channel.peak]]
      : [];
  });
  const [loudest] = peaks.sort((a, b) => b[1] - a[1]);
  return loudest && { channel: loudest[0], firstPeaks: new Map(peaks), mixdown: new Mixdown() };
}

/** Parties are numbered as they are found, so a later step may have more of them, and never has fewer. */
export function forRecognition(): Arranger {
  const [layout, mixdown] = [new Layout(), new Mixdown()];
  const parties: Party[] = [];
  return (step) => {
    if (step.length === 1 || step.length > MAX_PARTIES) return [mixdown.mix(step)];
    layout.add(step);
    const groups = layout.groups();
    const groupOf = (index: number): number[] => groups.find((group) => group.includes(index)) ?? [index];
    const open = step.map((_, index) =>
      ownFrames(layout, index, [...layout.originalsOf(index), ...layout.leaksInto(index, groupOf(index))]),
    );
    const sounds = layout.channels.map((channel, index) => gated(channel, open[index], layout.first));
    for (const party of parties) followSource(party, parties, layout);
    const partyOf = (group: number[]): Party | undefined => parties.find(({ channel }) => group.includes(channel));
    for (const group of groups) {
      const found = partyOf(group) ? undefined : newParty(group, layout, open);
      if (found) parties.push(found);
    }
    if (parties.length === 0) return [mixdown.mix(step)];
    return parties.map((party) => {
      const own = groups.find((group) => partyOf(group) === party);
      return own
        ? party.mixdown.mix(sounds.filter((_, index) => own.includes(index)))
        : new Float32Array(step[0]?.length ?? 0);
    });
  };
}
