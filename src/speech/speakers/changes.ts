import { median } from '../signal/median.ts';
import { thresholdsOf } from './thresholds.ts';
import { averageVoices, joiningCost, type Voice } from './voice.ts';

const USUAL_PHRASE_SECONDS = 1.4;
/** As if the model's usual cost had been seen this often, which steadies a short region. */
const PRIOR_COUNT = 4;
/** Cutting too often costs the recogniser its context; cutting too seldom leaves two people in one utterance. */
const CHANGE_OVER_USUAL = 1.7;
/** A voice wanders by this squared distance within a turn, which would add up to a change in a long one. */
const WANDER = 0.05;

function neighbourCosts(turns: Voice[][], allowance = 0): number[] {
  const voices = turns.map(averageVoices);
  return voices.slice(1).map((voice, i) => joiningCost(voices[i] ?? voice, voice, allowance));
}

/** Joins neighbouring phrases, the most alike first, until every boundary left is likely a change of speaker. */
export function splitAtSpeakerChanges<Phrase extends Voice>(phrases: Phrase[], voiceModel: string): Phrase[][] {
  const { cohesion } = thresholdsOf(voiceModel);
  const prior: number[] = cohesion ? Array(PRIOR_COUNT).fill((1 - cohesion) * USUAL_PHRASE_SECONDS) : [];
  const turns = phrases.map((phrase) => [phrase]);
  // Noise, echo and the voice model change how alike phrases are, so the region itself sets the scale.
  const limit = CHANGE_OVER_USUAL * (median([...neighbourCosts(turns), ...prior]) ?? 0);
  while (turns.length > 1) {
    const costs = neighbourCosts(turns, WANDER);
    const least = Math.min(...costs);
    if (least > limit) break;
    const position = costs.indexOf(least);
    turns.splice(position, 2, turns.slice(position, position + 2).flat());
  }
  return turns;
}
