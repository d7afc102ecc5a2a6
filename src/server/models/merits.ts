// How the published models for words compare.
import { BUILT_IN_RECOGNISER, RECOMMENDED_RECOGNISER } from '../../protocol/model-names.ts';

export const WHISPER_SMALL = 'whisper-small';
export const WHISPER_BASE = 'whisper-base';

/** In times real time, on two cores. */
export const SPEEDS: Record<string, { speed: number; isEstimate: boolean }> = {
  [WHISPER_BASE]: { speed: 27, isEstimate: false },
  [WHISPER_SMALL]: { speed: 13, isEstimate: false },
  [RECOMMENDED_RECOGNISER]: { speed: 20, isEstimate: true },
};

/** From its model card. */
export const PARAKEET_LANGUAGES = 'bg cs da de el en es et fi fr hr hu it lt lv mt nl pl pt ro ru sk sl sv uk'.split(
  ' ',
);

const WEAKEST_FIRST = [
  [BUILT_IN_RECOGNISER],
  [WHISPER_BASE],
  [WHISPER_SMALL],
  [RECOMMENDED_RECOGNISER, 'whisper-large-v3-turbo'],
];

/** Of an admin's own model or an endpoint's, it is only known that it was chosen over the built-in one. */
export function weakerThan(model: string): string[] {
  const rank = WEAKEST_FIRST.findIndex((peers) => peers.includes(model));
  return rank < 0 ? [BUILT_IN_RECOGNISER] : WEAKEST_FIRST.slice(0, rank).flat();
}
