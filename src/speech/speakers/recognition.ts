import { blend, similarity, type Voice } from './voice.ts';

/** Set on held-out voices by tools/voice-model/strangers.ts. */
const BUILT_IN_SIMILARITY = 0.85;
/** For TitaNet: the default of sherpa-onnx's speaker identification example, which is stricter than NeMo's own 0.4. */
const PUBLISHED_SIMILARITY = 0.6;
/** The same room or noise makes everybody alike, so a match must also stand out from the next person. */
const LEAD = 0.08;
/** Among many prints one may fit by chance, so a single one counts for less than all together. */
const SINGLE_PRINT_DOUBT = 0.03;
const LEAST_SECONDS = 3;

function isLongEnough({ seconds }: Voice): boolean {
  return seconds >= LEAST_SECONDS;
}

function likeness(speaker: Voice, prints: Voice[]): number {
  const together = blend(prints);
  if (!isLongEnough(speaker) || !isLongEnough(together)) return -1;
  const singly = prints.filter(isLongEnough).map((print) => similarity(speaker, print) - SINGLE_PRINT_DOUBT);
  return Math.max(similarity(speaker, together), ...singly);
}

/** Gives, for each speaker of a meeting, the index of the person they are, or null where that is doubtful. */
export function recognise(speakers: Voice[], printsByPerson: Voice[][], voiceModel: string): (number | null)[] {
  const least = voiceModel.startsWith('built-in') ? BUILT_IN_SIMILARITY : PUBLISHED_SIMILARITY;
  const matches = speakers.map((speaker) => {
    const [best, next] = printsByPerson
      .map((prints, person) => ({ person, score: likeness(speaker, prints) }))
      .sort((a, b) => b.score - a.score);
    return best && best.score >= Math.max(least, (next?.score ?? 0) + LEAD) ? best : undefined;
  });
  const ranked = matches.filter((match) => match !== undefined).sort((a, b) => b.score - a.score);
  return matches.map((match) =>
    match && match === ranked.find(({ person }) => person === match.person) ? match.person : null,
  );
}
