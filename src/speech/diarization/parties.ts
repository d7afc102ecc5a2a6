// The speakers of a file whose parties were transcribed apart. Nobody is in two parties, though a party may be
// several people.
import type { PartyTrack } from '../../protocol/recordings.ts';
import { secondsOf } from '../speakers/voice.ts';
import type { Diarization } from '../types.ts';
import type { Utterance } from '../utterance.ts';
import { renumberSpeakers } from './attribution.ts';
import { countOf, diarize, type GroupingRules } from './diarize.ts';
import { isAllRepeated, withoutRepeats } from './echoed-words.ts';

export interface Party {
  track: PartyTrack;
  utterances: Utterance[];
}

type Counted = Party & { found: Diarization };

const MAX_STRAY_SECONDS = 10;

function talkOf(utterances: Pick<Utterance, 'phrases'>[]): number {
  return secondsOf(utterances.flatMap(({ phrases }) => phrases));
}

/** Where a leak got through, both parties have the words. They stay with the one who says more. */
export function withoutLeakedWords(parties: Party[]): Party[] {
  const kept: Utterance[] = [];
  return parties
    .toSorted((a, b) => talkOf(b.utterances) - talkOf(a.utterances))
    .map(({ track, utterances }) => {
      const left = withoutRepeats(utterances, kept);
      // Such scraps alone would make a speaker of nobody.
      const own = isAllRepeated(left, kept) ? [] : left;
      for (const utterance of own) kept.push(utterance);
      return { track, utterances: own };
    });
}

/** The talk of a party's quietest speaker, who is the least surely a person. */
function leastTalk({ found: { utterances } }: Counted): number {
  const speakerIds = [...new Set(utterances.map(({ speakerId }) => speakerId))];
  return Math.min(...speakerIds.map((id) => talkOf(utterances.filter(({ speakerId }) => speakerId === id))));
}

/** Takes speakers from parties, or gives them more, one at a time, until there are as many as wanted. */
async function withCount(parties: Counted[], wanted: number, rules: GroupingRules): Promise<void> {
  const total = (): number => parties.reduce((sum, { found }) => sum + countOf(found), 0);
  const talkEach = ({ utterances, found }: Counted): number => talkOf(utterances) / countOf(found);
  const change = Math.sign(wanted - total());
  let candidates = parties.filter(({ found }) => change > 0 || countOf(found) > 1);
  while (change * (wanted - total()) > 0) {
    const [party] = candidates.sort((a, b) =>
      change > 0
        ? Number(b.found.isCountDoubtful) - Number(a.found.isCountDoubtful) || talkEach(b) - talkEach(a)
        : leastTalk(a) - leastTalk(b),
    );
    if (!party) return;
    const speakers = countOf(party.found) + change;
    party.found = await diarize(party.utterances, party.track, { ...rules, speakers });
    if (countOf(party.found) !== speakers || speakers === 1) candidates = candidates.filter((one) => one !== party);
  }
}

/** Most channels hold one person, so a doubtful voice that says only a sentence or two there is taken for another. */
async function withoutStrayVoice(party: Counted, rules: GroupingRules): Promise<Counted> {
  const speakers = countOf(party.found) - 1;
  if (speakers === 0 || !party.found.isCountDoubtful || leastTalk(party) > MAX_STRAY_SECONDS) return party;
  const found = await diarize(party.utterances, party.track, { ...rules, speakers });
  return { ...party, found: { ...found, isCountDoubtful: true } };
}

export async function diarizeParties(all: Party[], rules: GroupingRules): Promise<Diarization> {
  const { speakers } = rules;
  const talking = all
    .filter(({ utterances }) => utterances.length > 0)
    .sort((a, b) => talkOf(b.utterances) - talkOf(a.utterances));
  const isOneEach = speakers !== undefined && speakers <= talking.length;
  const counted = await Promise.all(
    talking.map(async (party): Promise<Counted> => {
      const own = isOneEach ? 1 : talking.length === 1 ? speakers : undefined;
      const first = { ...party, found: await diarize(party.utterances, party.track, { ...rules, speakers: own }) };
      return speakers === undefined && talking.length > 1 ? withoutStrayVoice(first, rules) : first;
    }),
  );
  if (speakers !== undefined && !isOneEach) await withCount(counted, speakers, rules);
  let firstId = 0;
  const utterances = counted.flatMap(({ found }) => {
    // With fewer speakers than parties, those who say least are taken for the one who says most.
    const offset = speakers !== undefined && firstId >= speakers ? 0 : firstId;
    firstId += countOf(found);
    return found.utterances.map((utterance) => ({ ...utterance, speakerId: offset + utterance.speakerId }));
  });
  return {
    utterances: renumberSpeakers(utterances),
    overlaps: counted.flatMap(({ found }) => found.overlaps),
    isCountDoubtful: speakers === undefined && counted.some(({ found }) => found.isCountDoubtful),
  };
}
