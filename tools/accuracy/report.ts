// Scores every recording, with the models of SUBROSA_DATA_DIR: `npx tsx tools/accuracy/report.ts CORPUS`.

import { shellModels } from '../../src/server/models/shell-models.ts';
import { createSpeechEngine } from '../../src/speech/engine.ts';
import {
  CONVERSATIONS,
  confusionPercent,
  corpusArgument,
  diarizationErrorPercent,
  listRecordings,
  scoreRecording,
  wordErrorPercent,
} from './corpus.ts';
import type { Score } from './score.ts';

function printRow(name: string, given: Score[], counted: Score[]): void {
  const errors = [
    wordErrorPercent(counted),
    diarizationErrorPercent(counted),
    confusionPercent(counted),
    diarizationErrorPercent(given),
  ];
  const percents = errors.map((error) => (Number.isNaN(error) ? '' : `${error.toFixed(1)}%`));
  const counts = counted.map(({ speakers, trueSpeakers }) => `${speakers} of ${trueSpeakers}`).join(', ');
  console.log(`| ${[name, ...percents, counts].join(' | ')} |`);
}

const corpus = corpusArgument();
const sets = {
  conversations: CONVERSATIONS,
  'other excerpts': listRecordings(corpus, 'ami-trn').filter((name) => !CONVERSATIONS.includes(name)),
  'read speech': listRecordings(corpus, 'read-'),
  calls: listRecordings(corpus, 'call-'),
};
const models = await shellModels();
const engine = createSpeechEngine();
console.log(
  '| recording | WER | DER | confusion | DER, count given | speakers counted |\n| --- | --- | --- | --- | --- | --- |',
);
try {
  for (const [title, names] of Object.entries(sets)) {
    const given: Score[] = [];
    const counted: Score[] = [];
    for (const name of names) {
      given.push(await scoreRecording(engine, corpus, name, 'given', models));
      counted.push(await scoreRecording(engine, corpus, name, 'counted', models));
      printRow(`\`${name}\``, given.slice(-1), counted.slice(-1));
    }
    if (names.length > 1) printRow(`${title}, pooled`, given, counted);
  }
} finally {
  await engine.close();
}
