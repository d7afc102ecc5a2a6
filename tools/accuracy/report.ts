// Prints the accuracy table of docs/benchmarks.md: `npx tsx tools/accuracy/report.ts CORPUS`.
import { createSpeechEngine } from '../../src/speech/index.ts';
import {
  corpusArgument,
  diarizationErrorPercent,
  listRecordings,
  type Score,
  scoreRecording,
  wordErrorPercent,
} from './corpus.ts';

function printRow(name: string, given: Score[], counted: Score[]): void {
  const errors = [wordErrorPercent(counted), diarizationErrorPercent(given), diarizationErrorPercent(counted)];
  const percents = errors.map((error) => (Number.isNaN(error) ? '' : `${error.toFixed(1)}%`));
  const counts = counted.map(({ speakers, trueSpeakers }) => `${speakers} of ${trueSpeakers}`).join(', ');
  console.log(`| ${[name, ...percents, counts].join(' | ')} |`);
}

const corpus = corpusArgument();
const engine = createSpeechEngine();
console.log(
  '| recording | WER | DER, count given | DER, counted | speakers counted |\n| --- | --- | --- | --- | --- |',
);
try {
  for (const prefix of ['read-', 'call-', 'ami-es', 'ami-trn']) {
    const given: Score[] = [];
    const counted: Score[] = [];
    for (const name of listRecordings(corpus, prefix)) {
      given.push(await scoreRecording(engine, corpus, name, 'given'));
      counted.push(await scoreRecording(engine, corpus, name, 'counted'));
      printRow(`\`${name}\``, given.slice(-1), counted.slice(-1));
    }
    if (given.length > 1) printRow(`\`${prefix}*\` pooled`, given, counted);
  }
} finally {
  await engine.close();
}
