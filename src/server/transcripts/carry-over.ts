import type { AttributedUtterance } from '../../speech/index.ts';
import type { VoicedSegment } from './segments.ts';

const BUCKET_SECONDS = 30;

type Place = Pick<AttributedUtterance, 'start' | 'end' | 'track'>;

/** Gives a function that finds the segment in which the middle of an utterance lies. */
export function segmentFinder(segments: VoicedSegment[]): (utterance: Place) => VoicedSegment | undefined {
  const buckets: VoicedSegment[][] = [];
  for (const segment of segments) {
    for (let bucket = Math.floor(segment.start / BUCKET_SECONDS); bucket * BUCKET_SECONDS <= segment.end; bucket++) {
      buckets[bucket] ??= [];
      buckets[bucket]?.push(segment);
    }
  }
  return ({ start, end, track }) => {
    const middle = (start + end) / 2;
    return buckets[Math.floor(middle / BUCKET_SECONDS)]?.find(
      (segment) => segment.start <= middle && middle <= segment.end && (segment.track ?? track) === track,
    );
  };
}

/** For each segment that holds any of the utterances: the speaker who has most of its time. */
export function findMainSpeakers(
  segments: VoicedSegment[],
  utterances: AttributedUtterance[],
): Map<VoicedSegment, number> {
  const segmentAt = segmentFinder(segments);
  const talk = new Map<VoicedSegment, Map<number, number>>();
  for (const utterance of utterances) {
    const segment = segmentAt(utterance);
    if (!segment) continue;
    const seconds = talk.get(segment) ?? new Map<number, number>();
    talk.set(
      segment,
      seconds.set(utterance.speakerId, (seconds.get(utterance.speakerId) ?? 0) + utterance.end - utterance.start),
    );
  }
  const longest = (seconds: Map<number, number>): number => [...seconds].reduce((a, b) => (b[1] > a[1] ? b : a))[0];
  return new Map([...talk].map(([segment, seconds]) => [segment, longest(seconds)]));
}

export interface Succession {
  /** For each earlier speaker who shares any speech with a new one: the new one whom they have become. */
  successors: Map<number, number>;
  /** For each new speaker: the earlier one whose name they take. No name goes to two. */
  predecessors: Map<number, { id: number; isMostOfThem: boolean }>;
}

/** Pairs earlier speakers with new ones by the time that they share. Those in `named` choose first. */
export function findSuccession(
  earlier: VoicedSegment[],
  utterances: AttributedUtterance[],
  named: Set<number>,
): Succession {
  const segmentAt = segmentFinder(earlier.filter(({ is_reassigned }) => !is_reassigned));
  const overlaps = new Map<string, { before: number; after: number; seconds: number }>();
  for (const utterance of utterances) {
    const before = segmentAt(utterance)?.speaker_id;
    if (before === undefined) continue;
    const key = `${before} ${utterance.speakerId}`;
    const seconds = (overlaps.get(key)?.seconds ?? 0) + utterance.end - utterance.start;
    overlaps.set(key, { before, after: utterance.speakerId, seconds });
  }

  const longestFirst = [...overlaps.values()].sort((a, b) => b.seconds - a.seconds);
  // Only a speaker's largest share counts, or a stray sentence would carry their name to someone else.
  const mainShares = longestFirst.filter((one) => longestFirst.find(({ before }) => before === one.before) === one);
  const predecessors: Succession['predecessors'] = new Map();
  for (const { before, after, seconds } of mainShares) {
    if (!named.has(before) || predecessors.has(after)) continue;
    const total = longestFirst.filter((one) => one.after === after).reduce((sum, one) => sum + one.seconds, 0);
    predecessors.set(after, { id: before, isMostOfThem: seconds >= total / 2 });
  }
  return { successors: new Map(mainShares.map(({ before, after }) => [before, after])), predecessors };
}
