// Names for what was talked about: the noun phrases that keep coming back.
import { capitalized } from '../../protocol/fillers.ts';
import { splitWords, UNSPACED_LETTER } from '../../protocol/words.ts';
import { overlap } from './likeness.ts';
import { type Sentence, straight, type Talk } from './talk.ts';
import { countTerms } from './vocabulary.ts';

export interface Phrase {
  text: string;
  terms: Set<string>;
  wordCount: number;
  count: number;
  /** How often it followed a word such as "the", which tells nouns from verbs with no dictionary. */
  asNoun: number;
}

const BEFORE_A_NOUN: Record<string, RegExp> = {
  en: /^(?:the|an?|our|your|their|its|my|of|about|some|any|each|new|these|those|for|on|in)$/,
  de: /^(?:d(?:er|ie|as|en|em|es)|(?:ein|unser|neu)(?:e[mnrs]?)?|im|zum|zur|vom|beim|für|mit|über)$/,
  fr: /^(?:l[ea']|les|une?|d[eu']|des|aux?|notre|nos|ce|cet|cette|ces)$/,
  es: /^(?:el|la|los|las|una?|del?|al|nuestr[oa]s?|est[ea])$/,
  it: /^(?:il|l[oae']|gli|un[oa]?|di|del|della|dei|delle)$/,
  pt: /^(?:[oa]s?|uma?|de|d[oa]s?|n[oa]s?)$/,
  nl: /^(?:de|het|een|onze?|van)$/,
};
/** These languages join the parts of a name with a word: "contrat de location". */
const LINK: Record<string, RegExp> = { fr: /^(?:de|du|des)$/, es: /^del?$/, it: /^(?:di|del|della)$/, pt: /^d[eoa]$/ };
const MAX_PHRASE_WORDS = 3;
const MAX_PHRASE_CHARACTERS = 40;
const MAX_GIST_PHRASES = 4;
const MAX_GIST_CHARACTERS = 100;
const MIN_MENTIONS = 2;
const ACRONYM = /^(?!OK$)\p{Lu}{2,5}s?$/u;
const ENGLISH_NON_NOUN = /(?:[^e]ed|\w{3}[ai]ble|ful|less|ous|ical|ional|[a-z]{2}i[sz]e|[^aeiou]{2}est|'\w+)$/;
const WORD = /(?<![\p{L}'])[ld]'|[\p{L}\p{M}\p{N}]+(?:['-][\p{L}\p{M}]+)*|[^\s]/giu;

function wordsIn(text: string): string[] {
  if (!UNSPACED_LETTER.test(text)) return text.match(WORD) ?? [];
  return splitWords(text).flatMap(({ from, to }) => text.slice(from, to).match(WORD) ?? []);
}

function isNaming(word: string, { language, termsOf }: Talk): boolean {
  if (ACRONYM.test(word)) return true;
  // Japanese writes its grammar in hiragana, and German gives each noun a capital.
  if (/^\P{L}|\p{sc=Hiragana}/u.test(word) || (language === 'de' && /^\p{Ll}/u.test(word))) return false;
  return termsOf(word).size > 0;
}

/** Each run of naming words in a sentence, with the word before it. */
function runsIn({ text }: Sentence, talk: Talk): { before: string; words: string[] }[] {
  const all = wordsIn(straight(text));
  const link = LINK[talk.language ?? ''];
  const runs: { before: string; words: string[] }[] = [];
  let words: string[] = [];
  for (const [at, word] of all.entries()) {
    const links = words.length === 1 && link?.test(word) && isNaming(all[at + 1] ?? '', talk);
    if (!links && !isNaming(word, talk)) words = [];
    else if (words.push(word) === 1) runs.push({ before: all[at - 1]?.toLowerCase() ?? '', words });
  }
  return runs;
}

/** The phrases of some sentences, by a key that is the same for "label" and "labels". */
export function phrasesIn(sentences: Sentence[], talk: Talk): Map<string, Phrase> {
  const beforeANoun = BEFORE_A_NOUN[talk.language ?? ''];
  const names = new Set(
    sentences.map(({ speaker }) => speaker.toLowerCase()).flatMap((name) => [name, name.split(' ')[0]]),
  );
  const phrases = new Map<string, Phrase>();
  for (const { before, words } of sentences.flatMap((sentence) => runsIn(sentence, talk))) {
    const isNoun = beforeANoun?.test(before) ?? true;
    // A verb may follow a name at once, so the run's start counts as well as the whole.
    for (let length = Math.min(2, words.length); length <= Math.min(MAX_PHRASE_WORDS, words.length); length++) {
      const part = words.slice(0, length);
      const last = part.at(-1) ?? '';
      const text = part.join(UNSPACED_LETTER.test(last) ? '' : ' ');
      const isStammered = part.some((word, n) => part[n + 1]?.toLowerCase().startsWith(word.toLowerCase()));
      const endsWell = isNaming(last, talk) && !(talk.language === 'en' && ENGLISH_NON_NOUN.test(last));
      if (!endsWell || text.length < 2 || text.length > MAX_PHRASE_CHARACTERS || isStammered) continue;
      const key = text.toLowerCase().replaceAll('-', ' ').replace(/s$/, '');
      if (names.has(text.toLowerCase())) continue;
      const phrase = phrases.get(key) ?? { text, terms: talk.termsOf(text), wordCount: length, count: 0, asNoun: 0 };
      // After an article it has the capitals that belong to it, and not those of a sentence's start.
      if (isNoun && phrase.asNoun === 0) phrase.text = text;
      phrase.count += length === words.length ? 1 : 0.5;
      phrase.asNoun += Number(isNoun);
      phrases.set(key, phrase);
    }
  }
  return phrases;
}

/** One word seldom names a topic as well as two do, and a phrase said once is seldom a topic. */
export function strengthOf({ count, asNoun, wordCount }: Phrase): number {
  if (asNoun === 0) return 0;
  const mentions = Math.min(count, 2 * asNoun + 1);
  return Math.log(mentions + 0.4) * (wordCount > 1 ? 3 : 1);
}

/** A title and a line of gist, from the phrases that were said most. */
export function describe(talk: Talk): { gist: string | null; title: string | null } {
  const counts = countTerms(talk.sentences.map(({ terms }) => terms));
  const knowsNouns = (talk.language ?? '') in BEFORE_A_NOUN;
  const comesBack = ({ count, asNoun, wordCount, terms }: Phrase): boolean =>
    Math.max(count, asNoun) >= MIN_MENTIONS ||
    (knowsNouns && wordCount > 1 && [...terms].some((term) => (counts.get(term) ?? 0) >= MIN_MENTIONS));
  const ranked = [...phrasesIn(talk.sentences, talk).values()]
    .filter((phrase) => comesBack(phrase) && strengthOf(phrase) > 0)
    .sort((a, b) => strengthOf(b) - strengthOf(a));
  const chosen: Phrase[] = [];
  for (const phrase of ranked) {
    if (chosen.length === MAX_GIST_PHRASES) break;
    const isNew = chosen.every(({ terms }) => overlap(terms, phrase.terms) === 0);
    const fits = [...chosen, phrase].map(({ text }) => text).join(' and ').length <= MAX_GIST_CHARACTERS;
    if (isNew && fits) chosen.push(phrase);
  }
  const names = chosen.map(({ text }) => text);
  const listOf = (items: string[]): string =>
    capitalized(talk.language ? new Intl.ListFormat(talk.language).format(items) : items.join(', '));
  return { gist: names.length > 1 ? listOf(names) : null, title: names.length > 0 ? listOf(names.slice(0, 2)) : null };
}
