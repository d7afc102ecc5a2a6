import { thresholdsOf } from './thresholds.ts';
import { averageVoices, similarity, type Voice } from './voice.ts';

/** Among many prints one may fit by chance, so a single one counts for less than all together. */
const SINGLE_PRINT_DOUBT = 0.03;
const MIN_SPEECH_SECONDS = 3;

function isLongEnough({ seconds }: Voice): boolean {
  return seconds >= MIN_SPEECH_SECONDS;
}

function likeness(speaker: Voice, prints: Voice[]): number {
  const together = averageVoices(prints);
  if (!isLongEnough(speaker) || !isLongEnough(together)) return -1;
  const singly = prints.filter(isLongEnough).map((print) => similarity(speaker, print) - SINGLE_PRINT_DOUBT);
  return Math.max(similarity(speaker, together), ...singly);
}

/** Gives, for each speaker of a meeting, the index of the person they are, or null where that is doubtful. */
export function identifySpeakers(speakers: Voice[], printsByPerson: Voice[][], voiceModel: string): (number | null)[] {
  const { match: least, lead } = thresholdsOf(voiceModel);
  const matches = speakers.map((speaker) => {
    const [best, next] = printsByPerson
      .map((prints, person) => ({ person, score: likeness(speaker, prints) }))
      .sort((a, b) => b.score - a.score);
    return best && best.score >= Math.max(least, (next?.score ?? 0) + lead) ? best : undefined;
  });
  const ranked = matches.filter((match) => match !== undefined).sort((a, b) => b.score - a.score);
  return matches.map((match) =>
    match && match === ranked.find(({ person }) => person === match.person) ? match.person : null,
  );
}
