import { blend, joiningCost, median, type Voice } from './voice.ts';

/** What joining two phrases by one speaker usually costs. As if seen a few times, it steadies a short utterance. */
const USUAL_COSTS = [0.4, 0.4, 0.4, 0.4];
/** Cutting too often costs the recogniser its context; cutting too seldom gives words to the wrong person. */
const CHANGE_OVER_USUAL = 2.1;
/** A voice wanders by this squared distance within a turn, which would add up to a change in a long one. */
const WANDER = 0.05;

function neighbourCosts(turns: Voice[][], allowance = 0): number[] {
  const voices = turns.map(blend);
  return voices.slice(1).map((voice, i) => joiningCost(voices[i] ?? voice, voice, allowance));
}

/** Joins neighbouring phrases, the most alike first, until every boundary left is likely a change of speaker. */
export function splitAtSpeakerChanges<Phrase extends Voice>(phrases: Phrase[], _voiceModel: string): Phrase[][] {
  const turns = phrases.map((phrase) => [phrase]);
  // Noise, echo and the voice model change how alike phrases are, so the utterance itself sets the scale.
  const limit = CHANGE_OVER_USUAL * median([...neighbourCosts(turns), ...USUAL_COSTS]);
  while (turns.length > 1) {
    const costs = neighbourCosts(turns, WANDER);
    const least = Math.min(...costs);
    if (least > limit) break;
    const position = costs.indexOf(least);
    turns.splice(position, 2, turns.slice(position, position + 2).flat());
  }
  return turns;
}
