// The real model embeds each query, but the library's vectors are made up, since embedding it would take an hour.
import { randomFillSync } from 'node:crypto';
import { cpSync, writeFileSync } from 'node:fs';
import { stringify } from 'node:querystring';
import { storeVectors } from '../../src/server/meaning/stored.ts';
import { type EmbeddedStretch, toBytes } from '../../src/server/meaning/vectors.ts';
import { CHOICE_FILE, installedPath, modelsPath, readChoice } from '../../src/server/models/folder.ts';
import { activeTextModel } from '../../src/server/models/text-model.ts';
import { readKeyFile } from '../../src/server/platform/data-key.ts';
import { inBatches } from '../../src/server/platform/database.ts';
import { EVERYTHING } from '../../src/server/platform/locks.ts';
import { secretBox } from '../../src/server/platform/secrets.ts';
import { write } from '../../src/server/platform/transactions.ts';
import { TextEmbedder } from '../../src/speech/index.ts';
import { openDatabase } from '../open-database.ts';
import { percentile, report, timeOf } from './figures.ts';
import type { BenchServer, Call } from './server.ts';

/** As in the real meetings. */
const STRETCHES_AN_HOUR = 135;
const REQUESTS = 40;
const QUESTIONS = ['how much will it cost', 'when is the deadline', 'who is going to tell the customer', 'hiring'];

/** Gives every meeting random vectors. So that each search has a full page, one in a hundred answers each question. */
async function addVectors(dataDir: string, modelsDir: string): Promise<void> {
  const [model, key] = [await activeTextModel(modelsDir), readKeyFile(dataDir)];
  if (!model || !key) throw new Error(`${modelsDir} has no text model in use. Run "npm run models:test" on it.`);
  const answers = (await new TextEmbedder({ idleMs: 0, isBackground: false }).embed(model, QUESTIONS)).map(toBytes);
  const width = answers[0]?.bytes.length ?? 0;
  const seconds = 3600 / STRETCHES_AN_HOUR;
  const stretchesFor = (meeting: number): EmbeddedStretch[] =>
    Array.from({ length: STRETCHES_AN_HOUR }, (_, n) => ({
      start: n * seconds,
      end: (n + 1) * seconds,
      digest: n,
      scale: Math.sqrt(3 / width) / 128,
      bytes: randomFillSync(new Int8Array(width)),
      ...(n === 0 && answers[meeting]),
    }));
  const [db, secrets] = [openDatabase(dataDir), secretBox(key)];
  try {
    const meetings = await db.selectFrom('recordings').select(['id as recording_id', 'revision']).execute();
    for (const batch of inBatches(meetings, 100)) {
      await write(db, EVERYTHING, async (tx) => {
        for (const [n, row] of batch.entries())
          await storeVectors(tx, secrets, { ...row, model: model.fingerprint }, stretchesFor(n));
      });
    }
  } finally {
    await db.destroy();
  }
}

/** The longest that a trivial request takes while `work` runs. */
async function longestWait(call: Call, work: Promise<void>): Promise<number> {
  let isDone = false;
  const ended = work.finally(() => {
    isDone = true;
  });
  let longest = 0;
  while (!isDone) {
    longest = Math.max(longest, await timeOf(200, () => call('GET', '/users/me')));
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  await ended;
  return longest;
}

export async function benchMeaning(server: BenchServer): Promise<void> {
  const modelsDir = process.env.SUBROSA_TEST_MODELS;
  if (!modelsDir) return report('Search by meaning', 'needs SUBROSA_TEST_MODELS');
  const { text = '' } = await readChoice(modelsDir);
  await addVectors(server.dataDir, modelsDir);
  cpSync(installedPath(modelsDir, text), installedPath(server.dataDir, text), { recursive: true });
  writeFileSync(modelsPath(server.dataDir, CHOICE_FILE), JSON.stringify({ text }));

  const call = server.newClient();
  const times: number[] = [];
  async function search(): Promise<void> {
    for (let n = 0; n <= REQUESTS; n++) {
      const path = `/search?${stringify({ by: 'meaning', q: QUESTIONS[n % QUESTIONS.length] })}`;
      const began = performance.now();
      const { text: answer } = await call('GET', path);
      times.push(performance.now() - began);
      if (!JSON.parse(answer).items?.length) throw new Error(`Nothing was found by meaning: ${answer}`);
    }
  }
  const wait = await longestWait(server.newClient(), search());
  report(`Search by meaning (${text}): the first, which loads all`, `${times.shift()?.toFixed(0)} ms`);
  report('Search by meaning: the others', `${percentile(times, 95).toFixed(0)} ms`);
  report('Search by meaning: the longest wait of another user', `${wait.toFixed(0)} ms`);
}
