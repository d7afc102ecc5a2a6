import { MAX_SPEAKERS } from '../../protocol/limits.ts';
import { summarise } from './clusters.ts';
import { type Calibration, type Comparison, compare, type Group, measureMeeting, toGroup } from './counting.ts';
import { withoutRepeatedPhrases } from './repeated-phrases.ts';
import { assignPhrases } from './smoothing.ts';
import { thresholdsOf } from './thresholds.ts';
import { averageVoices, secondsOf, similarity, type Voice } from './voice.ts';

const FIRST_GROUPS = MAX_SPEAKERS + 12;
/** From here down, the phrases are given out anew after each join. Sooner would cost more than it mends. */
const FEW_GROUPS = 12;
const STRETCH_SECONDS = 6;
/** When the count is given, less separation keeps two groups apart. */
const SEPARATION_WITH_COUNT = 0.7;
/** A count is doubtful if it hangs on a separation between these. Joining a very small group raises no doubt. */
const DOUBTFUL = { from: 0.8, to: 1.1, minShare: 0.04 };

export interface GroupingInput {
  phrasesByUtterance: Voice[][];
  /** They are counted when this is left out. */
  speakers?: number;
  /** People were heard talking at once, so there are at least two. */
  areSeveral?: boolean;
  voiceModel: string;
}

export interface Grouping {
  /** For each phrase of each utterance. They tell speakers apart, and are in no order. */
  speakerIds: number[][];
  isCountDoubtful: boolean;
}

/** Single phrases would gather by what is said, and whole utterances may hold two people. */
function toStretches(phrases: Voice[]): Voice[] {
  const count = Math.min(phrases.length, Math.ceil(secondsOf(phrases) / STRETCH_SECONDS));
  const edge = (index: number): number => Math.round((index * phrases.length) / count);
  return Array.from({ length: count }, (_, index) => averageVoices(phrases.slice(edge(index), edge(index + 1))));
}

/** Gives the phrases out among the centres. A centre that gets none is dropped. */
function gather(phrasesByUtterance: Voice[][], centres: Voice[]): Group[] {
  const labels = assignPhrases(phrasesByUtterance, centres).flat();
  const members = centres.map((): Voice[] => []);
  for (const [index, phrase] of phrasesByUtterance.flat().entries()) members[labels[index] ?? 0]?.push(phrase);
  return members.filter((own) => own.length > 0).map(toGroup);
}

function centresOf(groups: Group[]): Voice[] {
  return groups.map(({ centre }) => centre);
}

function compareAll(groups: Group[], meeting: Calibration): Comparison[] {
  return groups.flatMap((a, i) => groups.slice(0, i).map((b) => compare(a, b, meeting)));
}

/** The cheapest pair that may be one person or, if there are still too many, the least separated. */
function nextToJoin(comparisons: Comparison[], enough: number, isTooMany: boolean): Comparison | undefined {
  const [cheapest] = comparisons.filter(({ separation }) => separation < enough).sort((a, b) => a.cost - b.cost);
  return cheapest ?? (isTooMany ? comparisons.toSorted((a, b) => a.separation - b.separation)[0] : undefined);
}

/** Starts from too many groups, and joins them until those that are left are different people. */
function findCentres(input: GroupingInput, meeting: Calibration): { centres: Voice[]; isCountDoubtful: boolean } {
  const { phrasesByUtterance, speakers, areSeveral } = input;
  const fewest = areSeveral ? Math.min(2, speakers ?? 2) : 1;
  let groups = gather(phrasesByUtterance, summarise(phrasesByUtterance.flatMap(toStretches), FIRST_GROUPS));
  let widestJoined = 0;
  while (groups.length > fewest) {
    const isTooMany = groups.length > (speakers ?? MAX_SPEAKERS);
    const next = nextToJoin(compareAll(groups, meeting), speakers ? SEPARATION_WITH_COUNT : 1, isTooMany);
    if (!next) break;
    if (next.share >= DOUBTFUL.minShare) widestJoined = Math.max(widestJoined, next.separation);
    const joined = toGroup(next.pair.flatMap(({ phrases }) => phrases));
    groups = [...groups.filter((group) => !next.pair.includes(group)), joined];
    if (groups.length < FEW_GROUPS) groups = gather(phrasesByUtterance, centresOf(groups));
  }
  const narrowestKept = Math.min(...compareAll(groups, meeting).map(({ separation }) => separation));
  const isClose = widestJoined > DOUBTFUL.from || narrowestKept < DOUBTFUL.to;
  return { centres: centresOf(groups), isCountDoubtful: speakers === undefined && isClose };
}

/** The utterances' indices, in order of what it would cost to give each to a new speaker. For a stranger's, it is a gain. */
function likeliestStrangers(phrasesByUtterance: Voice[][], centres: Voice[], { cohesion }: Calibration): number[] {
  const losses = phrasesByUtterance.map(averageVoices).map((voice, utterance) => {
    const fit = Math.max(...centres.map((centre) => similarity(voice, centre)));
    return { utterance, loss: voice.seconds * (fit - cohesion) };
  });
  return losses.sort((a, b) => a.loss - b.loss).map(({ utterance }) => utterance);
}

/** Takes the phrases of each utterance, in order, and says whose each is. It takes linear time. */
export function groupPhrases(input: GroupingInput): Grouping {
  const { phrasesByUtterance, speakers, voiceModel } = input;
  const distinct = withoutRepeatedPhrases(phrasesByUtterance);
  const meeting = measureMeeting(distinct, thresholdsOf(voiceModel));
  const { centres, isCountDoubtful } = findCentres({ ...input, phrasesByUtterance: distinct }, meeting);
  const speakerIds = assignPhrases(phrasesByUtterance, centres);
  if (speakers === undefined) return { speakerIds, isCountDoubtful };
  // Someone who hardly spoke makes no group. Making up the count with single utterances splits no main speaker in two.
  for (const utterance of likeliestStrangers(phrasesByUtterance, centres, meeting)) {
    if (new Set(speakerIds.flat()).size >= speakers) break;
    speakerIds[utterance]?.fill(centres.length + utterance);
  }
  return { speakerIds, isCountDoubtful };
}
