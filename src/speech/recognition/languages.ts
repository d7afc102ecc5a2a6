// Decides which language each part of a window is in.
import { countSpeech, type Span, toSeconds } from '../signal/frames.ts';
import type { LanguageOdds, LanguageSpan } from './recogniser.ts';

/** Less speech than this says little about its language. */
const MIN_TELLING_SECONDS = 3;
/** How many times likelier a language must seem than one that the meeting is known to have. */
const ODDS_AGAINST_NEW = { telling: 10, short: 1000 };
/** The same, for a turn against the rest of its window. It is less, since the part is then heard alone to make sure. */
const ODDS_AGAINST_CHANGE = 3;
/** Spoken Hindi and Urdu are nearly one, and Whisper leans toward Urdu, which far fewer people write. */
const PRIORS: Record<string, number> = { hi: 4 };

function likeliest(odds: LanguageOdds, weightOf: (code: string) => number): string {
  const weighed = ([code, probability]: [string, number]): number => probability * weightOf(code) * (PRIORS[code] ?? 1);
  return [...odds].reduce((a, b) => (weighed(b) > weighed(a) ? b : a))[0];
}

function isTelling(speech: Uint8Array, spans: Span[]): boolean {
  return toSeconds(spans.reduce((sum, span) => sum + countSpeech(speech, span), 0)) >= MIN_TELLING_SECONDS;
}

/** `known` are the languages of the meeting so far. */
export function chooseLanguage(speech: Uint8Array, turn: LanguageSpan, known: string[]): string {
  const weight = isTelling(speech, [turn]) ? ODDS_AGAINST_NEW.telling : ODDS_AGAINST_NEW.short;
  return likeliest(turn.odds, (code) => (known.includes(code) ? weight : 1));
}

/** The frames at which a window that is mainly in one language seems to change to another. */
export function findLanguageChanges(speech: Uint8Array, turns: LanguageSpan[], main: string): number[] {
  const leanings = turns.map(({ odds }) => likeliest(odds, (code) => (code === main ? ODDS_AGAINST_CHANGE : 1)));
  const turnsIn = (code: string): LanguageSpan[] =>
    turns.filter(({ odds }, i) => leanings[i] === code && (odds.get(code) ?? 0) > 0.5);
  const present = new Set([main, ...leanings.filter((code) => isTelling(speech, turnsIn(code)))]);
  const languages = turns.map(({ odds }) => likeliest(odds, (code) => (present.has(code) ? 1 : 0)));
  return turns.filter((_, i) => i > 0 && languages[i] !== languages[i - 1]).map(({ start }) => start);
}
