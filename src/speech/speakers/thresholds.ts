// What each voice model's numbers mean. docs/developing/benchmarks.md says how they were set.
import { CAMPPLUS_PREFIX } from '../models/families.ts';

export interface Thresholds {
  /** The usual cosine between two phrases of one person, where it has been measured. A meeting soon shows its own. */
  cohesion?: number;
  /** Two large groups are one person if the cosine between their phrases is at least this share of the cohesion. */
  samePerson: number;
  /** How much further apart chance sets a group that has one second of evidence. It falls as the evidence grows. */
  chance: number;
  /** The cosine between a speaker and a person's voiceprints that makes a match. */
  match: number;
  /** The same room or line makes everybody alike, so a match must also stand out from the next person by this. */
  lead: number;
}

const CAM_PLUS_PLUS: Thresholds = { cohesion: 0.55, samePerson: 0.77, chance: 0.45, match: 0.55, lead: 0.2 };
const BUILT_IN: Thresholds = { cohesion: 0.42, samePerson: 0.72, chance: 0.2, match: 0.75, lead: 0.15 };

/** Meetings that were transcribed with the first built-in model keep its phrases, and can still be regrouped. */
const FIRST_BUILT_IN_ID = 'built-in-320982d66ff4';
const FIRST_BUILT_IN: Thresholds = { cohesion: 0.55, samePerson: 0.74, chance: 0.4, match: 0.85, lead: 0.08 };

/** The default of sherpa-onnx's speaker identification example, which it gives for all its models, TitaNet among them. */
const PUBLISHED_MATCH = 0.6;

/** For a model that this project has not run, two groups are two people just when they would not be a match. */
const UNMEASURED: Thresholds = {
  samePerson: PUBLISHED_MATCH,
  chance: 0,
  match: PUBLISHED_MATCH,
  lead: 0,
};

export function isCamPlusPlus(voiceModel: string): boolean {
  return voiceModel.startsWith(CAMPPLUS_PREFIX);
}

export function thresholdsOf(voiceModel: string): Thresholds {
  if (isCamPlusPlus(voiceModel)) return CAM_PLUS_PLUS;
  if (voiceModel === FIRST_BUILT_IN_ID) return FIRST_BUILT_IN;
  return /^built-in-[0-9a-f]{12}$/.test(voiceModel) ? BUILT_IN : UNMEASURED;
}
