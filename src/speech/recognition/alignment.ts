// Word times from where a decoder looked as it wrote each token.
import { splitWords } from '../../protocol/words.ts';
import type { Token } from './decoder.ts';
import type { Vocabulary } from './vocabulary.ts';
import type { TimedText } from './words.ts';

/** A word is doubtful if one of its tokens was less likely than this. */
const MIN_SURE_LOG_PROBABILITY = Math.log(0.4);

/** For each token and frame: how much more this token looked at it than the others did, in standard deviations. */
function standardised(tokens: Token[], frames: number): Float32Array[] {
  const scores = tokens.map(() => new Float32Array(frames));
  for (const head of tokens[0]?.attention.keys() ?? []) {
    const rows = tokens.map(({ attention }) => attention[head] ?? new Float32Array());
    const [means, squares] = [new Float64Array(frames), new Float64Array(frames)];
    for (const row of rows) {
      for (let frame = 0; frame < frames; frame++) {
        const share = row[frame] ?? 0;
        means[frame] = (means[frame] ?? 0) + share / rows.length;
        squares[frame] = (squares[frame] ?? 0) + (share * share) / rows.length;
      }
    }
    const scales = squares.map((square, frame) => Math.max(1e-20, square - (means[frame] ?? 0) ** 2) ** -0.5);
    for (const [index, own] of scores.entries()) {
      const row = rows[index] ?? own;
      for (let frame = 0; frame < frames; frame++) {
        own[frame] = (own[frame] ?? 0) + ((row[frame] ?? 0) - (means[frame] ?? 0)) * (scales[frame] ?? 0);
      }
    }
  }
  return scores;
}

/** The frame at which each token starts, on the path through all of them in order with the most score (dynamic time warping). */
function warp(scores: Float32Array[], frames: number): number[] {
  let before = new Float64Array(frames + 1).fill(Number.NEGATIVE_INFINITY, 1);
  const begins = scores.map((own) => {
    const [totals, isBegun] = [new Float64Array(frames + 1), new Uint8Array(frames + 1)];
    totals[0] = before[0] ?? 0;
    for (let frame = 1; frame <= frames; frame++) {
      const [going, fresh] = [(totals[frame - 1] ?? 0) + (own[frame - 1] ?? 0), before[frame] ?? 0];
      isBegun[frame] = fresh > going ? 1 : 0;
      totals[frame] = Math.max(going, fresh);
    }
    before = totals;
    return isBegun;
  });
  let frame = frames;
  return begins
    .reverse()
    .map((isBegun) => {
      frame = Math.max(0, isBegun.lastIndexOf(1, frame));
      return frame;
    })
    .reverse();
}

export interface Clock {
  /** How many of the encoder's frames hold audio. */
  frames: number;
  secondsEach: number;
}

/** `tokens` may end with the end token, which takes up the silence after the last word. */
export function toTimedText(tokens: Token[], endToken: number, vocabulary: Vocabulary, clock: Clock): TimedText {
  const starts = warp(standardised(tokens, clock.frames), clock.frames);
  const utf8 = new TextDecoder();
  let raw = '';
  const placed = tokens.flatMap(({ id, logProbability }, index) => {
    if (id === endToken) return [];
    const from = raw.length;
    const own = utf8.decode(vocabulary(id), { stream: true }).replaceAll('▁', ' ').replaceAll('\ufffd', '');
    raw += own;
    const [start = 0, end = clock.frames] = starts.slice(index, index + 2);
    // The first bytes of a character belong to the character that they begin.
    const to = Math.max(raw.length, from + 1);
    return { from, to, start, end, logProbability, isSpoken: own === '' || /[\p{L}\p{N}\p{M}]/u.test(own) };
  });
  const words = splitWords(raw).map(({ from, to }) => {
    const all = placed.filter((token) => token.from < to && token.to > from);
    const own = all.some(({ isSpoken }) => isSpoken) ? all.filter(({ isSpoken }) => isSpoken) : all;
    return {
      start: (own[0]?.start ?? 0) * clock.secondsEach,
      end: (own.at(-1)?.end ?? 0) * clock.secondsEach,
      text: raw.slice(from, to),
      ...(own.some(({ logProbability }) => logProbability < MIN_SURE_LOG_PROBABILITY) && { is_doubtful: true }),
    };
  });
  // One token may hold the end of a word and the start of the next.
  const inOrder = words.map((word, i) => ({ ...word, end: Math.min(word.end, words[i + 1]?.start ?? word.end) }));
  return { text: raw.replace(/\s+/g, ' ').trim(), words: inOrder };
}
