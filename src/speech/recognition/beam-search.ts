// Follows several hypotheses at once, so that later words can put an earlier guess right.
import type { Decoding, Token } from './decoder.ts';

export interface Search {
  prompt: number[];
  endToken: number;
  maxTokens: number;
  /** How many hypotheses are followed. With 1 the search is greedy. */
  width: number;
  /** A score is the logarithm of a likelihood. A hypothesis this far behind the best is dropped, which saves time. */
  margin: number;
  /** Every token lowers a likelihood, so without a reward the search would favour leaving words out. */
  tokenReward: number;
  /** What is added to the score of these tokens, for reasons that the model does not know. */
  bias?(tokens: Token[]): Bias;
}

export interface Bias {
  earned: number;
  /** What may yet be earned. It keeps a hypothesis in the search, but pushes no other out. */
  promised: number;
}

const NO_BIAS: Bias = { earned: 0, promised: 0 };
/** So many hypotheses may be followed for their promise, beyond the search's width. */
const MAX_EXTRA_HYPOTHESES = 2;
/** A promise grows as the hint goes on, so its first tokens get this much more room. */
const LOOKAHEAD_MARGIN = 2;

interface PartialHypothesis {
  tokens: Token[];
  /** Without bias. */
  likelihood: number;
  score: number;
  promised: number;
  /** Its row in the step that gave its last token. */
  parent: number;
}

/** People do not say the same few tokens this often, so a decoder that does is in a loop and need not go on. */
const LOOP = { repeats: 3, minTokens: 48, maxPeriod: 40 };

function endsInLoop(tokens: Token[]): boolean {
  for (let period = 1; period <= LOOP.maxPeriod; period++) {
    const length = Math.max(LOOP.minTokens, LOOP.repeats * period);
    if (length > tokens.length) return false;
    let back = 1;
    while (back <= length - period && tokens.at(-back)?.id === tokens.at(-back - period)?.id) back++;
    if (back > length - period) return true;
  }
  return false;
}

/** Hypotheses that end in this many like tokens go on alike, so the worse would only take up room. */
const REJOINED_AFTER = 3;
/** One of them may have spent some steps more on the way, as on a comma. */
const MAX_LAG_TOKENS = 1;

function hasRejoined(worse: PartialHypothesis, better: PartialHypothesis): boolean {
  const agree = (ahead: Token[], behind: Token[], lag: number): boolean =>
    behind.length > REJOINED_AFTER + lag &&
    behind.slice(-REJOINED_AFTER).every(({ id }, i) => id === ahead.at(i - REJOINED_AFTER - lag)?.id);
  for (let lag = 0; lag <= MAX_LAG_TOKENS; lag++) {
    if (agree(better.tokens, worse.tokens, lag) || agree(worse.tokens, better.tokens, lag)) return true;
  }
  return false;
}

/** The hypotheses to go on with, the best first. */
function select(all: PartialHypothesis[], { width, margin }: Search): PartialHypothesis[] {
  const ranked = all.toSorted((a, b) => b.score - a.score);
  const least = (ranked[0]?.score ?? 0) - margin;
  const likely: PartialHypothesis[] = [];
  for (const next of ranked) {
    if (likely.length === width || next.score < least) break;
    if (!likely.some((better) => hasRejoined(next, better))) likely.push(next);
  }
  const hopeful = ranked
    .filter((one) => !likely.includes(one) && one.promised > 0 && one.score + one.promised + LOOKAHEAD_MARGIN >= least)
    .sort((a, b) => b.score + b.promised - a.score - a.promised);
  return [...likely, ...hopeful.slice(0, MAX_EXTRA_HYPOTHESES)];
}

/** Gives the likeliest tokens. The last is the end token, unless the search was cut short. */
export function beamSearch(decoding: Pick<Decoding, 'step'>, search: Search): Token[] {
  const { prompt, endToken, maxTokens, width, tokenReward, bias } = search;
  const hasEnded = ({ tokens }: PartialHypothesis): boolean => tokens.at(-1)?.id === endToken;
  let beam: PartialHypothesis[] = [{ tokens: [], likelihood: 0, score: 0, promised: 0, parent: 0 }];
  for (let [best] = beam; best; [best] = beam) {
    if (hasEnded(best) || best.tokens.length >= maxTokens || endsInLoop(best.tokens)) return best.tokens;
    const going = beam.filter((hypothesis) => !hasEnded(hypothesis));
    const candidates = decoding.step({
      tokens: going.map(({ tokens }) => (tokens.length > 0 ? tokens.slice(-1).map(({ id }) => id) : prompt)),
      parents: going.map(({ parent }) => parent),
    });
    const extended = going.flatMap((hypothesis, parent) =>
      (candidates[parent] ?? []).slice(0, bias ? undefined : width).map((token): PartialHypothesis => {
        const tokens = [...hypothesis.tokens, token];
        const likelihood = hypothesis.likelihood + token.logProbability + (token.id === endToken ? 0 : tokenReward);
        const { earned, promised } = bias?.(tokens) ?? NO_BIAS;
        return { tokens, likelihood, score: likelihood + earned, promised, parent };
      }),
    );
    beam = select([...beam.filter(hasEnded), ...extended], search);
  }
  return [];
}
