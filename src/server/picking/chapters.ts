// Cuts a meeting where its words change, its speakers change, and people say that they are moving on.

import { capitalized } from '../../protocol/fillers.ts';
import type { Chapter } from '../../protocol/note-lines.ts';
import type { Segment } from '../../protocol/transcripts.ts';
import { CUES } from './cues.ts';
import { bestOf } from './likeness.ts';
import { weigh } from './linear.ts';
import { readTalk, type Sentence, straight, type Talk } from './talk.ts';
import { type Phrase, phrasesIn, strengthOf } from './topics.ts';
import { countTerms } from './vocabulary.ts';
import { CHAPTER_WEIGHTS } from './weights.ts';

export interface Gap {
  /** Where a chapter would start. */
  start: number;
  features: Record<string, number>;
}

type Counts = Map<string, number>;

const MIN_MEETING_SECONDS = 8 * 60;
const MIN_CHAPTER_SECONDS = 100;
/** Longer meetings have longer topics, so the count of cuts grows with the root of the minutes. */
const CUTS_PER_ROOT_MINUTE = 0.72;
const MAX_USUAL_CHAPTER_MINUTES = 20;
/** A gap must score this much more than one where nothing happens. */
const MIN_EVIDENCE = 0.4;
const MAX_CHAPTERS = 40;
/** Talk is compared in blocks of about this many words, which is a quarter of a minute. */
const BLOCK_WORDS = 40;
const WINDOW_BLOCKS = 8;

function blocksOf(sentences: Sentence[]): Sentence[][] {
  const blocks: Sentence[][] = [];
  let words = BLOCK_WORDS;
  for (const sentence of sentences) {
    if (words >= BLOCK_WORDS) {
      blocks.push([]);
      words = 0;
    }
    blocks.at(-1)?.push(sentence);
    words += sentence.wordCount;
  }
  return blocks;
}

function added(counts: Iterable<[string, number]>[]): Counts {
  const total: Counts = new Map();
  for (const entries of counts) for (const [key, count] of entries) total.set(key, (total.get(key) ?? 0) + count);
  return total;
}

function cosine(a: Counts, b: Counts): number {
  let product = 0;
  for (const [key, count] of a) product += count * (b.get(key) ?? 0);
  return product / (Math.hypot(...a.values()) * Math.hypot(...b.values()) || 1);
}

/** In standard deviations from the mean, so that meetings and languages compare. */
function standardized(values: number[]): number[] {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  const deviation = Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length);
  return values.map((value) => (value - mean) / (deviation || 1));
}

/** For each block, how unlike the blocks from there on are to those before. */
function changes(blocks: Counts[]): number[] {
  return blocks.map((_, at) => {
    const before = added(blocks.slice(Math.max(0, at - WINDOW_BLOCKS), at));
    return at === 0 ? 0 : 1 - cosine(before, added(blocks.slice(at, at + WINDOW_BLOCKS)));
  });
}

/** The places where a chapter could start, each with what the model weighs. */
export function gapsIn({ sentences, language }: Talk): Gap[] {
  const blocks = blocksOf(sentences);
  const blockTerms = blocks.map((block) => new Set(block.flatMap(({ terms }) => [...terms])));
  const spread = countTerms(blockTerms);
  const weightOf = (count = 0): number => (count > 1 ? Math.log(blocks.length / count) : 0);
  const words = blockTerms.map((terms) => new Map([...terms].map((term) => [term, weightOf(spread.get(term))])));
  const voices = blocks.map((block) => added([block.map(({ speaker, wordCount }) => [speaker, wordCount])]));
  const wordChange = standardized(changes(words).slice(1));
  const voiceChange = changes(voices);
  const cues = CUES[language ?? ''];
  const has = (cue: RegExp | undefined) => (sentence: Sentence) => Boolean(cue?.test(straight(sentence.said)));
  const countIn = (cue: RegExp | undefined): number[] => blocks.map((block) => block.filter(has(cue)).length);
  const [opening, closing] = [countIn(cues?.opensTopic), countIn(cues?.closesTopic)];
  const procedure = countIn(cues?.procedure);
  const total = (values: number[], from: number, to: number): number =>
    values.slice(Math.max(0, from), to).reduce((sum, value) => sum + value, 0);

  return blocks.slice(1).map((block, before) => {
    const at = before + 1;
    const first = block.find(has(cues?.opensTopic)) ?? block.find(({ terms }) => terms.size > 0) ?? block[0];
    const features = {
      wordChange: wordChange[before] ?? 0,
      voiceChange: voiceChange[at] ?? 0,
      opensHere: Math.min(1, opening[at] ?? 0),
      opensNearby: Math.log(1 + total(opening, at - 2, at + 3)),
      closes: Math.log(1 + total(closing, at - 2, at + 1)),
      procedure: Math.log(1 + total(procedure, at - 2, at + 3)),
    };
    return { start: first?.start ?? 0, features };
  });
}

/** The likeliest gaps that leave no chapter too short, in order. */
function cutsIn(talk: Talk): number[] {
  const { duration } = talk;
  const minutes = duration / 60;
  const wanted = Math.max(CUTS_PER_ROOT_MINUTE * Math.sqrt(minutes), minutes / MAX_USUAL_CHAPTER_MINUTES);
  const count = Math.min(MAX_CHAPTERS - 1, Math.round(wanted));
  const spacing = Math.max(MIN_CHAPTER_SECONDS, duration / (count + 1) / 2.2);
  const gaps = gapsIn(talk)
    .filter(({ start }) => start >= MIN_CHAPTER_SECONDS && duration - start >= MIN_CHAPTER_SECONDS)
    .map(({ start, features }) => ({ start, score: weigh(features, CHAPTER_WEIGHTS) }))
    .filter(({ score }) => score >= CHAPTER_WEIGHTS.bias + MIN_EVIDENCE)
    .sort((a, b) => b.score - a.score);
  const cuts: number[] = [];
  for (const { start } of gaps)
    if (cuts.length < count && cuts.every((cut) => Math.abs(cut - start) >= spacing)) cuts.push(start);
  return cuts.sort((a, b) => a - b);
}

/** Gives each stretch the phrase that is most its own. One with no such phrase stays part of the chapter before. */
function titled(starts: number[], talk: Talk): Chapter[] {
  const stretches = starts.map((start, n) => {
    const within = talk.sentences.filter((said) => said.start >= start && said.start < (starts[n + 1] ?? Infinity));
    return { start, phrases: phrasesIn(within, talk), counts: countTerms(within.map(({ terms }) => terms)) };
  });
  const mentions = added(stretches.map(({ phrases }) => [...phrases].map(([key, { count }]) => [key, count])));
  const everywhere = added(stretches.map(({ counts }) => counts));
  const used = new Set<string>();
  const chapters: Chapter[] = [];
  for (const { start, phrases, counts } of stretches) {
    const ownWeight = (term: string): number =>
      Math.log(1 + (counts.get(term) ?? 0) ** 2 / (everywhere.get(term) ?? 1));
    const scoreOf = ([key, phrase]: [string, Phrase]): number => {
      const ownWords = [...phrase.terms].reduce((sum, term) => sum + ownWeight(term), 0) / phrase.wordCount;
      return strengthOf(phrase) * Math.sqrt(phrase.count / (mentions.get(key) ?? 1)) * (1 + ownWords);
    };
    const fresh = [...phrases].filter(([key]) => !used.has(key));
    const best = bestOf(fresh, Number.MIN_VALUE, scoreOf);
    if (!best) continue;
    used.add(best[0]);
    chapters.push({ start: chapters.length === 0 ? 0 : start, title: capitalized(best[1].text) });
  }
  return chapters;
}

/** The first starts at 0. A short meeting has none. */
export async function findChapters(segments: Segment[]): Promise<Chapter[]> {
  if ((segments.at(-1)?.end ?? 0) < MIN_MEETING_SECONDS) return [];
  const talk = await readTalk(segments);
  const chapters = titled([0, ...cutsIn(talk)], talk);
  return chapters.length > 1 ? chapters : [];
}
