import { splitAtSpeakerChanges } from '../../src/speech/speakers/changes.ts';
import { groupPieces } from '../../src/speech/speakers/grouping.ts';
import type { Voice } from '../../src/speech/speakers/voice.ts';
import { type Random, shuffled } from './random.ts';
import type { Takes } from './takes.ts';

const LONGEST_TURN_PHRASES = 9;
const CHANCE_OF_PAUSE = 0.6;

/** The utterances of a meeting of these people. Each speaks twice, then some more than others; turns may run together. */
function makeMeeting(people: Takes[], turns: number, random: Random): { voice: Voice }[][] {
  const utterances: { voice: Voice }[][] = [[]];
  for (let turn = 0; turn < turns; turn++) {
    const speaker = turn < 2 * people.length ? turn % people.length : Math.floor(people.length * random() ** 1.5);
    const [take = []] = shuffled(people[speaker] ?? [], random);
    const length = Math.ceil(random(0, LONGEST_TURN_PHRASES));
    const first = Math.floor(random(0, Math.max(0, take.length - length + 1)));
    if (random() < CHANCE_OF_PAUSE) utterances.push([]);
    utterances.at(-1)?.push(...take.slice(first, first + length).map((voice) => ({ voice })));
  }
  return utterances;
}

/** How many more speakers are found than spoke, in a meeting of `people` drawn from the cast. */
export function countError(cast: Takes[], people: number, turns: number, random: Random): number {
  const utterances = makeMeeting(shuffled(cast, random).slice(0, people), turns, random);
  const pieces = utterances.flatMap(splitAtSpeakerChanges).map((phrases) => phrases.map(({ voice }) => voice));
  return new Set(groupPieces(pieces)).size - people;
}
