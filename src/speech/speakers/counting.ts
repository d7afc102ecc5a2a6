import { squaredDistance, type Voice } from './voice.ts';

/** A group with less speech is more likely laughter or crosstalk than a person. */
const LEAST_SECONDS = 2.5;
/** A longer meeting counts as this long, since more speech also brings more moods and odd sounds. */
const MOST_EVIDENCE_SECONDS = 240;
/** The squared distance that chance adds to a group's centre. See `chanceDistance`. */
const CHANCE = { ofSeconds: 0.55, ofPiece: 0.04, ofScraps: 1.5 };

/** One person's moods seldom lie further apart than this. It takes more where one person is likely. */
const MOOD_GAP = 0.35;
const LIKELY_MOOD_GAP = 0.45;
/** Once there are surely several people, this gap shows one more. */
const PERSON_GAP = 0.27;
/** One room, or a crowd, brings voices nearer. Two main speakers then need a share of their distance to the next. */
const NEAREST_GAP = 0.13;
const KINSHIP = 0.26;
/** A main speaker has this share of the speech of whoever has most. */
const MAIN_SHARE = 0.4;

/** Speech that may be one person's. */
export interface Group {
  centre: Voice;
  /** The length of the piece that a usual second of it is in. */
  pieceSeconds: number;
}

export type Pair = [Group, Group];

/**
 * Among many pieces some always sound alike, the more so the shorter they are, and no number of them proves a person.
 * That goes most for scraps among longer pieces: the "yeah", "mm" and laughter of a real meeting.
 */
function chanceDistance({ centre, pieceSeconds }: Group, groups: Group[]): number {
  const total = groups.reduce((sum, group) => sum + group.centre.seconds, 0);
  const evidence = centre.seconds * Math.min(1, MOST_EVIDENCE_SECONDS / total);
  const usualPiece = groups.reduce((sum, group) => sum + group.pieceSeconds * group.centre.seconds, 0) / total;
  const scrappiness = Math.max(0, pieceSeconds ** -2 - usualPiece ** -2);
  return CHANCE.ofSeconds / evidence + CHANCE.ofPiece / pieceSeconds + CHANCE.ofScraps * scrappiness;
}

/** The squared distance that chance does not explain. Unlike a likelihood, it does not grow as a meeting goes on. */
function gap([a, b]: Pair, groups: Group[]): number {
  return squaredDistance(a.centre, b.centre) - chanceDistance(a, groups) - chanceDistance(b, groups);
}

function anyFurtherApart(some: Group[], groups: Group[], least: number): boolean {
  return some.some((a) => some.some((b) => gap([a, b], groups) > least));
}

function distanceToNext([a, b]: Pair, groups: Group[]): number {
  const others = groups.filter((other) => other !== a && other !== b && other.centre.seconds >= 2 * LEAST_SECONDS);
  return Math.min(...others.flatMap(({ centre }) => [a, b].map((group) => squaredDistance(centre, group.centre))));
}

/** The first of the pairs that may be one person. */
export function findOnePerson(pairs: Pair[], groups: Group[]): Pair | undefined {
  const most = Math.max(...groups.map(({ centre }) => centre.seconds));
  const main = groups.filter(({ centre }) => centre.seconds >= MAIN_SHARE * most);
  const areSeveral = anyFurtherApart(main, groups, MOOD_GAP);
  const gapNeeded = (pair: Pair): number => {
    if (!areSeveral) return MOOD_GAP;
    if (!pair.every((group) => main.includes(group))) return PERSON_GAP;
    return Math.max(NEAREST_GAP, Math.min(PERSON_GAP, KINSHIP * distanceToNext(pair, groups)));
  };
  return pairs.find(
    (pair) => pair.some(({ centre }) => centre.seconds < LEAST_SECONDS) || gap(pair, groups) < gapNeeded(pair),
  );
}

export function mayBeMonologue(groups: Group[], isOneLikely: boolean): boolean {
  return !anyFurtherApart(groups, groups, isOneLikely ? LIKELY_MOOD_GAP : MOOD_GAP);
}
