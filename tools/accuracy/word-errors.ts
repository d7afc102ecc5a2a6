// Word error with the built-in models, over several starts: `npx tsx tools/accuracy/word-errors.ts CORPUS`.
// A few milliseconds of silence in front move every cut a little, and the error by up to a point. So one run
// cannot show whether a change has made the words better or worse.
import { join } from 'node:path';
import { builtInModels } from '../../src/speech/models/built-in.ts';
import { defaultWorkerCount, WorkerPool } from '../../src/speech/pool/worker-pool.ts';
import { toIntegers } from '../../src/speech/signal/frames.ts';
import { transcribeSamples } from '../../src/speech/stream/transcribe-samples.ts';
import {
  corpusArgument,
  LEADING_SAMPLES,
  listRecordings,
  readReference,
  readSamples,
  wordErrorPercent,
} from './corpus.ts';
import { type Score, score } from './score.ts';

const corpus = corpusArgument();
const pool = new WorkerPool(defaultWorkerCount());
const options = { models: await builtInModels(), signal: new AbortController().signal };

async function scoreAfter(lead: number, name: string): Promise<Score> {
  async function* samples(): AsyncIterable<Int16Array> {
    yield new Int16Array(lead);
    yield toIntegers(await readSamples(join(corpus, `${name}.flac`)));
  }
  return score(readReference(corpus, name), (await transcribeSamples(pool, samples(), options)).transcript);
}

for (const prefix of ['read-', 'ami-es']) {
  const errors: number[] = [];
  for (const lead of LEADING_SAMPLES) {
    const scores = await Promise.all(listRecordings(corpus, prefix).map((name) => scoreAfter(lead, name)));
    errors.push(wordErrorPercent(scores));
  }
  const mean = errors.reduce((sum, error) => sum + error) / errors.length;
  console.log(`${prefix}*: ${mean.toFixed(1)}% on average; ${errors.map((error) => error.toFixed(1)).join(', ')}`);
}
await pool.close();
