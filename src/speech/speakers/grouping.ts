import { MAX_SPEAKERS } from '../../protocol/limits.ts';
import { nearest, summarise } from './clusters.ts';
import { findOnePerson, type Group, mayBeMonologue, type Pair } from './counting.ts';
import { blend, joiningCost, type Voice } from './voice.ts';

const FIRST_GROUPS = MAX_SPEAKERS + 12;

/** Gives each piece to its nearest centre. A centre that gets none is dropped. */
function gather(centres: Voice[], pieces: Voice[]): Group[] {
  const members = centres.map((): Voice[] => []);
  for (const piece of pieces) members[nearest(centres, piece)]?.push(piece);
  return members
    .filter((own) => own.length > 0)
    .map((own) => {
      const centre = blend(own);
      return { centre, pieceSeconds: own.reduce((sum, { seconds }) => sum + seconds ** 2, 0) / centre.seconds };
    });
}

function pairsByCost(groups: Group[]): Pair[] {
  return groups
    .flatMap((a, i) => groups.slice(0, i).map((b) => ({ a, b, cost: joiningCost(a.centre, b.centre) })))
    .sort((first, second) => first.cost - second.cost)
    .map(({ a, b }) => [a, b]);
}

function findGroups(pieces: Voice[], speakers: number | undefined): Group[] {
  let groups = gather(summarise(pieces, FIRST_GROUPS), pieces);
  while (groups.length > (speakers ?? 1)) {
    const pairs = pairsByCost(groups);
    const mustJoin = groups.length > (speakers ?? MAX_SPEAKERS);
    const pair = findOnePerson(pairs, groups) ?? (mustJoin ? pairs[0] : undefined);
    if (!pair) break;
    const others = groups.filter((group) => !pair.includes(group)).map(({ centre }) => centre);
    groups = gather([...others, blend(pair.map(({ centre }) => centre))], pieces);
  }
  return groups;
}

/** A centre can lose all its pieces to others. The pieces that fit their speakers worst then make up the count. */
function makeUpCount(labels: number[], misfits: number[], speakers: number): number[] {
  const result = [...labels];
  for (const index of [...labels.keys()].sort((a, b) => (misfits[b] ?? 0) - (misfits[a] ?? 0))) {
    if (new Set(result).size >= speakers) break;
    result[index] = FIRST_GROUPS + index;
  }
  return result;
}

/**
 * Takes the phrases of each piece and gives the piece's speaker, numbered in order of first speech. Starting from too
 * many groups, it joins them until `speakers` are left or, without a count, until all are clearly different people.
 * Where one speaker is likely, as at the far end of a call, it takes more to show that there is a second.
 */
export function groupPieces(phrasesByPiece: Voice[][], speakers?: number, isOneLikely = false): number[] {
  const pieces = phrasesByPiece.map(blend);
  const groups = findGroups(pieces, speakers);
  if (!speakers && mayBeMonologue(groups, isOneLikely)) return pieces.map(() => 0);
  const centres = groups.map(({ centre }) => centre);
  const found = pieces.map((piece) => nearest(centres, piece));
  const misfits = pieces.map((piece, i) => joiningCost(piece, centres[found[i] ?? 0] ?? piece));
  const labels = makeUpCount(found, misfits, speakers ?? 1);
  const order = [...new Set(labels)];
  return labels.map((label) => order.indexOf(label));
}

export interface GroupingInput {
  phrasesByPiece: Voice[][];
  /** They are counted when this is left out. */
  speakers?: number;
  voiceModel: string;
}

export interface Grouping {
  /** For each phrase of each piece. */
  speakerIds: number[][];
  isCountDoubtful: boolean;
}

export function groupPhrases({ phrasesByPiece, speakers }: GroupingInput): Grouping {
  const labels = groupPieces(phrasesByPiece, speakers);
  return { speakerIds: phrasesByPiece.map((phrases, i) => phrases.map(() => labels[i] ?? 0)), isCountDoubtful: false };
}
