// The few sentences that tell most about a meeting.
import { countBreaks, leansBack } from './clarity.ts';
import { CUES } from './cues.ts';
import { bestOf, overlap } from './likeness.ts';
import { weigh } from './linear.ts';
import { type Sentence, straight, type Talk } from './talk.ts';
import { countTerms } from './vocabulary.ts';
import { SUMMARY_WEIGHTS } from './weights.ts';

export interface Candidate {
  sentence: Sentence;
  features: Record<string, number>;
}

const MIN_LINES = 5;
const MAX_LINES = 10;
/** A short meeting gives fewer lines, so that the summary is not most of what was said. */
const MAX_SHARE = 1 / 3;
const MIN_LINES_IF_SHORT = 3;
const MINUTES_PER_LINE = 7;
/** Lines beyond the usual count must score this much. At 0, a line is as likely to be on point as not. */
const MIN_EXTRA_SCORE = 0.4;
const MIN_TERMS = { usual: 3, short: 2 };
const MAX_SHORT_SENTENCES = 60;
const MAX_EASY_WORDS = 32;
const NEIGHBOURS = 8;
const SAID_AGAIN = 0.6;
/** What a line loses in score. People who pick sentences forgive these faults, and those who read notes do not. */
const PENALTY = { break: 0.45, leaning: 0.9, thin: 0.8, extraWord: 0.04, likeness: 1.5, crowding: 0.8 };

/** Each is a feature that is 1 if the sentence holds such a word. */
const WORDINGS = {
  forTheGroup: /\b(?:we|our)\b/i,
  personal: /\b(?:I|my|me)\b(?! think)/i,
  wish: /\b(?:wants?|like to|propose|suggest|prefer|recommend)\b/i,
  condition: /\bif\b/i,
  denial: /n't\b|\b(?:no|not)\b/i,
  argument: /cause\b|\bcuz\b/i,
  figure:
    /\d|\b(?:(?:thir|four|fif|six|seven|eigh|nine)teen|(?:twen|thir|for|fif|six|seven|eigh|nine)ty|hundred|thousand|million|percent)\b/i,
};

/** The statements that could be summary lines, each with what the model weighs. */
export function summaryCandidates(talk: Talk): Candidate[] {
  const { sentences } = talk;
  const counts = countTerms(sentences.map(({ terms }) => terms));
  const minTerms = sentences.length > MAX_SHORT_SENTENCES ? MIN_TERMS.usual : MIN_TERMS.short;
  const procedure = CUES[talk.language ?? '']?.procedure;
  return sentences.flatMap((sentence, index) => {
    const text = straight(sentence.text);
    if (sentence.terms.size < minTerms || /[?？]$/.test(text) || procedure?.test(text)) return [];
    const before = sentences.slice(Math.max(0, index - NEIGHBOURS), index);
    const around = [...before, ...sentences.slice(index, index + NEIGHBOURS + 1)];
    const terms = [...sentence.terms];
    const shareOf = (isSo: (term: string) => boolean): number => terms.filter(isSo).length / terms.length;
    const features = {
      terms: Math.log(terms.length),
      saidOnlyHere: shareOf((term) => counts.get(term) === 1),
      justSaid: shareOf((term) => before.some((other) => other.terms.has(term))),
      // Sentences are long where someone reports, and short in banter.
      lengthAround: Math.log(around.reduce((sum, { wordCount }) => sum + wordCount, 0) / around.length),
      ...Object.fromEntries(Object.entries(WORDINGS).map(([name, words]) => [name, Number(words.test(text))])),
    };
    return [{ sentence, features }];
  });
}

function usualLineCount({ duration }: Talk, candidates: number): number {
  const byLength = Math.min(MAX_LINES, Math.max(MIN_LINES, duration / 60 / MINUTES_PER_LINE));
  return Math.round(Math.min(byLength, Math.max(MIN_LINES_IF_SHORT, candidates * MAX_SHARE)));
}

/** Takes the best sentence again and again, marking down those that are like one already taken, or near it. */
export function pickSummary(talk: Talk, taken: Sentence[]): Sentence[] {
  const takenTexts = new Set(taken.map(({ text }) => text));
  let left = summaryCandidates(talk)
    .filter(({ sentence }) => !takenTexts.has(sentence.text))
    .map(({ sentence, features }, place) => {
      const faults =
        PENALTY.break * countBreaks(sentence, talk) +
        PENALTY.leaning * Number(leansBack(sentence, talk)) +
        PENALTY.thin * Number(sentence.terms.size < MIN_TERMS.usual) +
        PENALTY.extraWord * Math.max(0, sentence.wordCount - MAX_EASY_WORDS);
      return { sentence, place, score: weigh(features, SUMMARY_WEIGHTS) - faults };
    });
  const count = usualLineCount(talk, left.length);
  const limit = Math.max(count, Math.min(MAX_LINES, Math.floor(left.length * MAX_SHARE)));
  const stretch = left.length / count;
  const picks: Sentence[] = [];
  while (picks.length < limit) {
    const best = bestOf(left, picks.length < count ? -Infinity : MIN_EXTRA_SCORE, ({ score }) => score);
    if (!best) break;
    picks.push(best.sentence);
    left = left.flatMap((other) => {
      const likeness = overlap(best.sentence.terms, other.sentence.terms);
      const nearness = Math.max(0, 1 - Math.abs(other.place - best.place) / stretch);
      const score = other.score - PENALTY.likeness * likeness - PENALTY.crowding * nearness;
      return likeness < SAID_AGAIN ? [{ ...other, score }] : [];
    });
  }
  return picks;
}
