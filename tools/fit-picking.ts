// Fits the two logistic models that pick summary lines and cut chapters, and writes their weights.
// Run `npx tsx tools/fit-picking.ts` with SUBROSA_MEETINGS set, and then `npm run format`.
import { writeFileSync } from 'node:fs';
import { gapsIn } from '../src/server/picking/chapters.ts';
import { summaryCandidates } from '../src/server/picking/summary.ts';
import { readTalk } from '../src/server/picking/talk.ts';
import { loadMeetings, loadScorer } from './bench/meetings.ts';

interface Example {
  features: Record<string, number>;
  isRight: boolean;
}

const STEPS = 400;
const RATE = 0.5;
/** Pulls weights towards 0, since there are few meetings to learn from. */
const SHRINKAGE = 0.01;
const MAX_CUT_ERROR_SECONDS = 30;

function mean(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** By gradient descent, on features scaled to the same spread. */
function fitWeights(examples: Example[]): Record<string, number> {
  const columns = Object.keys(examples[0]?.features ?? {}).map((name) => {
    const values = examples.map(({ features }) => features[name] ?? 0);
    const centre = mean(values);
    const spread = Math.sqrt(mean(values.map((value) => (value - centre) ** 2))) || 1;
    return { name, centre, spread, values: values.map((value) => (value - centre) / spread), weight: 0 };
  });
  let bias = 0;
  for (let step = 0; step < STEPS; step++) {
    const errors = examples.map(({ isRight }, n) => {
      const score = columns.reduce((sum, { values, weight }) => sum + weight * (values[n] ?? 0), bias);
      return 1 / (1 + Math.exp(-score)) - Number(isRight);
    });
    bias -= RATE * mean(errors);
    for (const column of columns) {
      const slope = mean(errors.map((error, n) => error * (column.values[n] ?? 0)));
      column.weight -= RATE * (slope + SHRINKAGE * column.weight);
    }
  }
  const rounded = (value: number): number => Number(value.toFixed(2));
  return {
    bias: rounded(columns.reduce((sum, { weight, centre, spread }) => sum - (weight * centre) / spread, bias)),
    ...Object.fromEntries(columns.map(({ name, weight, spread }) => [name, rounded(weight / spread)])),
  };
}

const { scoreLines } = await loadScorer();
const lines: Example[] = [];
const cuts: Example[] = [];
for (const { segments, reference } of loadMeetings().filter(({ isSetAside }) => !isSetAside)) {
  const talk = await readTalk(segments);
  for (const { sentence, features } of reference.picked ? summaryCandidates(talk) : [])
    lines.push({ features, isRight: scoreLines(reference, [sentence]).onPoint === 1 });
  const changes = reference.topics.flatMap(({ spans }) => spans.map(([from]) => from));
  for (const { start, features } of gapsIn(talk).filter(({ start }) => start > 90))
    cuts.push({ features, isRight: changes.some((at) => Math.abs(at - start) <= MAX_CUT_ERROR_SECONDS) });
}
writeFileSync(
  new URL('../src/server/picking/weights.ts', import.meta.url),
  `// Written by tools/fit-picking.ts. summary.ts and chapters.ts say what each feature measures.

export const SUMMARY_WEIGHTS = ${JSON.stringify(fitWeights(lines), null, 2)};

export const CHAPTER_WEIGHTS = ${JSON.stringify(fitWeights(cuts), null, 2)};
`,
);
