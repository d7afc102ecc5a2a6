// Scores speaker counting on made-up meetings: `npx tsx tools/voice-model/evaluate.ts CORPUS`. See docs/speakers.md.
import { corpusArgument, listRecordings } from '../accuracy/corpus.ts';
import { readClips } from './clips.ts';
import { CONDITIONS } from './conditions.ts';
import { countError } from './meetings.ts';
import { seededRandom } from './random.ts';
import { readTurns, recordTakes, type Takes } from './takes.ts';

const TAKES = 3;
const MEETINGS_OF_EACH_SIZE = { short: 20, hour: 5 };
const TURNS_IN_AN_HOUR = 600;

const corpus = corpusArgument();
const clips = readClips(corpus, 'held-out');
const random = seededRandom(1_234_567);

/** The shares of meetings with the right count, too many and too few. */
function outcomes(cast: Takes[], sizes: number[], length: 'short' | 'hour'): string {
  const errors = sizes.flatMap((people) =>
    Array.from({ length: MEETINGS_OF_EACH_SIZE[length] }, () =>
      countError(cast, people, length === 'hour' ? TURNS_IN_AN_HOUR : Math.round(people * random(3, 12)), random),
    ),
  );
  const shares = [0, 1, -1].map((sign) => errors.filter((error) => Math.sign(error) === sign).length / errors.length);
  return shares.map((share) => Math.round(100 * share)).join(' / ');
}

console.log(
  '| voices | condition | one person | 2 to 5 | 8 | an hour, any size |\n| --- | --- | --- | --- | --- | --- |',
);
for (const [name, condition] of Object.entries(CONDITIONS)) {
  const casts = {
    'held out': recordTakes(clips, TAKES, condition, random),
    readers: [...readTurns(corpus, listRecordings(corpus, 'read-'), condition).values()],
  };
  for (const [voices, cast] of Object.entries(casts)) {
    const sizes = [[1], [2, 3, 4, 5], [8]].map((some) => some.filter((people) => people <= cast.length));
    const short = sizes.map((some) => (some.length > 0 ? outcomes(cast, some, 'short') : ''));
    console.log(`| ${[voices, name, ...short, outcomes(cast, sizes.flat(), 'hour')].join(' | ')} |`);
  }
}
