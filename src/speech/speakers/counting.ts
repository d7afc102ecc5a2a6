// Decides whether two groups of phrases are two people.

import { median } from '../signal/median.ts';
import type { Thresholds } from './thresholds.ts';
import { averageVoices, joiningCost, phraseSimilarity, secondsOf, type Voice } from './voice.ts';

/** A group with less speech, or less evidence, is more likely a laugh or crosstalk than a person. */
const MIN_SPEAKER_SECONDS = 1.5;
/** In a meeting with this much talk, a second of speech is a second of evidence. */
const USUAL_TALK_SECONDS = 120;
/** In quick talk the phrases of one utterance are often two people's, so the model's usual cohesion sets a floor. */
const MIN_COHESION_SHARE = 0.8;

/** Speech that may be one person's. */
export interface Group {
  phrases: Voice[];
  centre: Voice;
  /** The mean cosine between two of its phrases. Undefined if it has only one. */
  cohesion: number | undefined;
}

export function toGroup(phrases: Voice[]): Group {
  const centre = averageVoices(phrases);
  const withThemselves = phrases.reduce((sum, phrase) => sum + phrase.seconds ** 2, 0);
  const allPairs = centre.seconds ** 2;
  const cohesion = (phraseSimilarity(centre, centre) * allPairs - withThemselves) / (allPairs - withThemselves);
  return { phrases, centre, cohesion: phrases.length > 1 ? cohesion : undefined };
}

/** What a meeting's groups are judged by. */
export interface Calibration {
  thresholds: Thresholds;
  /** How alike one person's phrases are here. No group is credited with more. */
  cohesion: number;
  /** The evidence in a second of speech. A longer meeting has more moods and odd sounds to make groups of. */
  weight: number;
  seconds: number;
}

export function measureMeeting(phrasesByUtterance: Voice[][], thresholds: Thresholds): Calibration {
  // Next-door phrases may share some sound, so each is compared with the one after next.
  const cosines = phrasesByUtterance.flatMap((phrases) =>
    phrases.slice(2).map((phrase, i) => phraseSimilarity(phrase, phrases[i] ?? phrase)),
  );
  const measured = median(cosines) ?? thresholds.cohesion ?? 1;
  const seconds = secondsOf(phrasesByUtterance.flat());
  return {
    thresholds,
    seconds,
    cohesion: Math.max(measured, MIN_COHESION_SHARE * (thresholds.cohesion ?? 0)),
    weight: Math.sqrt(USUAL_TALK_SECONDS / seconds),
  };
}

export interface Comparison {
  pair: [Group, Group];
  /** Ward's cost of joining them. */
  cost: number;
  /** How far apart they are, as a share of what shows two people. It is 0 if either is too little to be a person. */
  separation: number;
  /** The smaller group's share of the meeting. */
  share: number;
}

/**
 * Two groups are apart by how much more their phrases are like their own than like the other's. A room or a line that
 * makes all voices alike raises both. A heap of laughter and crosstalk has no cohesion, so it makes no person.
 */
export function compare(a: Group, b: Group, meeting: Calibration): Comparison {
  const { samePerson, chance } = meeting.thresholds;
  const cohesionOf = ({ cohesion = 1 }: Group): number => Math.max(0, Math.min(cohesion, meeting.cohesion));
  const within = Math.sqrt(cohesionOf(a) * cohesionOf(b));
  const between = phraseSimilarity(a.centre, b.centre);
  const distance = within > 0 ? Math.max(0, within - between) / (meeting.thresholds.cohesion ?? meeting.cohesion) : 0;
  const evidence = [a, b].map(({ centre }) => centre.seconds * meeting.weight);
  const needed = evidence.reduce((sum, seconds) => sum + chance / seconds, 1 - samePerson);
  const smaller = Math.min(a.centre.seconds, b.centre.seconds);
  const isTooLittle = Math.min(smaller, ...evidence) < MIN_SPEAKER_SECONDS;
  return {
    pair: [a, b],
    cost: joiningCost(a.centre, b.centre),
    separation: isTooLittle ? 0 : distance / needed,
    share: smaller / meeting.seconds,
  };
}
