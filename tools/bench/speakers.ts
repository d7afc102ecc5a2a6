// Speakers alone on the real conversations, beside senko where SUBROSA_SENKO_PYTHON names a Python that has it.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { openFileSource } from '../../src/byte-source.ts';
import { PCM_BYTES_PER_SECOND } from '../../src/protocol/limits.ts';
import { shellModels } from '../../src/server/models/shell-models.ts';
import { createSpeechEngine } from '../../src/speech/engine.ts';
import {
  CONVERSATIONS,
  confusionPercent,
  diarizationErrorPercent,
  readReference,
  turnsOf,
} from '../accuracy/corpus.ts';
import { type Labelled, type Score, score, type Turn } from '../accuracy/score.ts';
import { report } from './figures.ts';
import { readPcm, type Workbench, writeWav } from './recordings.ts';
import { run } from './transcribe-command.ts';

interface Run {
  seconds: number;
  /** For each conversation. */
  turns: Labelled[];
}

/** The time includes starting the workers, loading the models and decoding each file. */
async function runOurs(paths: string[]): Promise<Run> {
  const start = performance.now();
  const [engine, models] = [createSpeechEngine(), await shellModels()];
  const turns: Labelled[] = [];
  try {
    for (const path of paths) {
      const source = await openFileSource(path);
      const { transcript } = await engine
        .transcribeMedia(source, { models, voicesOnly: true })
        .finally(() => source.close());
      turns.push(turnsOf(transcript));
    }
    return { seconds: (performance.now() - start) / 1000, turns };
  } finally {
    await engine.close();
  }
}

/** The time leaves out its start and warm-up. It gives its turns in two forms. */
async function runSenko(python: string, paths: string[]): Promise<Record<'merged' | 'raw', Run>> {
  const script = fileURLToPath(new URL('senko_peer.py', import.meta.url));
  const { stdout } = await run(python, [script, ...paths], { maxBuffer: 2 ** 28 });
  const { files }: { files: { seconds: number; segments: Turn[]; raw_segments: Turn[] }[] } = JSON.parse(stdout);
  const seconds = files.reduce((sum, file) => sum + file.seconds, 0);
  return {
    merged: { seconds, turns: files.map(({ segments }) => ({ segments })) },
    raw: { seconds, turns: files.map(({ raw_segments }) => ({ segments: raw_segments })) },
  };
}

export async function benchSpeakers({ corpus, folder }: Workbench): Promise<void> {
  const paths = CONVERSATIONS.map((name) => join(folder, `${name}.wav`));
  let duration = 0;
  for (const name of CONVERSATIONS) {
    const pcm = await readPcm(join(corpus, `${name}.flac`));
    await writeWav(join(folder, `${name}.wav`), pcm);
    duration += pcm.length / PCM_BYTES_PER_SECOND;
  }

  function reportRun(title: string, { seconds, turns }: Run): void {
    const scores = CONVERSATIONS.map(
      (name, i): Score => score(readReference(corpus, name), turns[i] ?? { segments: [] }),
    );
    const errors = `DER ${diarizationErrorPercent(scores).toFixed(1)}%, confusion ${confusionPercent(scores).toFixed(1)}%`;
    report(title, `${errors}; ${seconds.toFixed(1)} s, ${(duration / seconds).toFixed(0)}× real time`);
  }

  reportRun('Subrosa', await runOurs(paths));
  const python = process.env.SUBROSA_SENKO_PYTHON;
  if (!python) return report('senko', 'not run: set SUBROSA_SENKO_PYTHON');
  for (const [form, result] of Object.entries(await runSenko(python, paths))) reportRun(`senko, ${form} turns`, result);
}
