// Scores speakers on the telephone, in other languages and in long recordings, with the models of SUBROSA_DATA_DIR:
// `npx tsx tools/accuracy/counting.ts CORPUS`. See docs/developing/benchmarks.md.
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { shellModels } from '../../src/server/models/shell-models.ts';
import { seededRandom } from '../random.ts';
import { CONDITIONS } from './conditions.ts';
import {
  CONVERSATIONS,
  confusionPercent,
  corpusArgument,
  diarizationErrorPercent,
  listRecordings,
  turnsOf,
} from './corpus.ts';
import { Listener } from './listener.ts';
import { makeMeeting, type Recording, readRecording, samplesOf, turnsByPerson } from './made-meetings.ts';
import { type Score, score } from './score.ts';

const MONOLOGUE_SECONDS = 600;
const CALL_SECONDS = 180;

const corpus = corpusArgument();
const listener = new Listener(await shellModels());
const random = seededRandom(7_111_317);

async function report(title: string, recordings: Recording[]): Promise<void> {
  const scores: Score[] = [];
  for (const recording of recordings) {
    scores.push(score(recording, turnsOf((await listener.diarize(recording.samples)).transcript)));
  }
  const errors = [diarizationErrorPercent(scores), confusionPercent(scores)].map((error) => `${error.toFixed(1)}%`);
  const counts = [0, 1, -1].map(
    (sign) => scores.filter((one) => Math.sign(one.speakers - one.trueSpeakers) === sign).length,
  );
  console.log(`| ${[title, ...errors, counts.join(' / ')].join(' | ')} |`);
}

function onTelephone(recording: Recording): Recording {
  return { ...recording, samples: CONDITIONS.telephone(recording.samples, random) };
}

function inThirds(samples: Float32Array): Float32Array[] {
  const third = Math.floor(samples.length / 3);
  return [0, 1, 2].map((part) => samples.subarray(part * third, (part + 1) * third));
}

/** Each with the next, and the last with the first. */
function inPairs<Item>(items: Item[]): Item[][] {
  return items.map((item, index) => [item, items[(index + 1) % items.length] ?? item]);
}

/** Nobody knows which sentences of a language one person read, so each person here has a single sentence. */
async function readLanguages(): Promise<Float32Array[][]> {
  const names = readdirSync(join(corpus, 'languages')).filter((file) => file.endsWith('.opus'));
  const recordings = await Promise.all(
    names.map((file) => readRecording(corpus, `languages/${basename(file, '.opus')}`, 'opus')),
  );
  return [0, 1, 2].flatMap((sentence) =>
    recordings.flatMap((recording) =>
      recording.segments.slice(sentence, sentence + 1).map((turn) => inThirds(samplesOf(recording, turn))),
    ),
  );
}

try {
  const read = (names: string[]): Promise<Recording[]> => Promise.all(names.map((name) => readRecording(corpus, name)));
  const readers = [...turnsByPerson(await read(listRecordings(corpus, 'read-'))).values()];
  const languages = await readLanguages();
  console.log('| recordings | DER | confusion | count right / too many / too few |\n| --- | --- | --- | --- |');
  await report('the conversations, at telephone bandwidth', (await read(CONVERSATIONS)).map(onTelephone));
  await report(
    'one reader for 10 minutes',
    readers.map((turns) => makeMeeting([turns], MONOLOGUE_SECONDS, random)),
  );
  await report(
    'two readers for 3 minutes, at telephone bandwidth',
    inPairs(readers).map((pair) => onTelephone(makeMeeting(pair, CALL_SECONDS, random))),
  );
  await report(
    'one person for 10 s, in nine languages',
    languages.map((turns) => makeMeeting([turns], 10, random)),
  );
  await report(
    'two people for 20 s, in nine languages',
    inPairs(languages).map((pair) => makeMeeting(pair, 20, random)),
  );
} finally {
  await listener.close();
}
