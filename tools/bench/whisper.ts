// Whisper beside faster-whisper, with the same weights. SUBROSA_DATA_DIR must have the model installed, and
// SUBROSA_FASTER_WHISPER_PYTHON names a Python that has the peer.
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { openFileSource } from '../../src/byte-source.ts';
import { packagePath } from '../../src/package-files.ts';
import { PCM_BYTES_PER_SECOND } from '../../src/protocol/limits.ts';
import { shellModels } from '../../src/server/models/shell-models.ts';
import { createSpeechEngine } from '../../src/speech/engine.ts';
import { builtInModels } from '../../src/speech/models/built-in.ts';
import { readReference, wordErrorPercent } from '../accuracy/corpus.ts';
import { type Labelled, score } from '../accuracy/score.ts';
import { fetchFromHub, publishedEntry } from '../test-models/hub.ts';
import { report } from './figures.ts';
import { type Workbench, writeWav } from './recordings.ts';
import { run } from './transcribe-command.ts';

const MODEL = process.env.BENCH_WHISPER ?? 'whisper-small';

type Result = Labelled & { seconds: number };

/** The first file's time includes starting the workers and loading the model. All include the built-in voices. */
async function runOurs(paths: string[]): Promise<Result[]> {
  const { recogniser } = await shellModels({ model: MODEL });
  const [engine, models] = [createSpeechEngine(), { ...(await builtInModels()), recogniser }];
  const results: Result[] = [];
  try {
    for (const path of paths) {
      const [start, source] = [performance.now(), await openFileSource(path)];
      const { transcript } = await engine.transcribeMedia(source, { models }).finally(() => source.close());
      results.push({ segments: transcript.segments, seconds: (performance.now() - start) / 1000 });
    }
    return results;
  } finally {
    await engine.close();
  }
}

async function preparePeer(
  python: string,
  folder: string,
): Promise<(setting: string, paths: string[]) => Promise<Result[]>> {
  const [script, converted] = [
    (name: string): string => packagePath('tools', 'peers', name),
    join(folder, 'ctranslate2'),
  ];
  await run(python, [script('to_ctranslate2.py'), await fetchFromHub(publishedEntry(MODEL)), converted]);
  return async (setting, paths) =>
    JSON.parse((await run(python, [script('faster_whisper_peer.py'), converted, setting, ...paths])).stdout);
}

/** Chinese and Japanese are scored by character. */
function scorable({ segments }: Labelled, name: string): Labelled {
  if (!/\/(zh|ja)$/.test(name)) return { segments };
  return { segments: segments.map((segment) => ({ ...segment, text: [...(segment.text ?? '')].join(' ') })) };
}

export async function benchWhisper({ corpus, folder, recordings }: Workbench): Promise<void> {
  const [joined, pcm] = [join(folder, 'joined.wav'), Buffer.concat([...recordings.values()])];
  await writeWav(joined, pcm);
  const languages = readdirSync(join(corpus, 'languages')).filter((file) => file.endsWith('.opus'));
  const names = [...recordings.keys(), ...languages.map((file) => `languages/${basename(file, '.opus')}`)];
  const paths = [joined, ...names.map((name) => join(corpus, name + (name.includes('/') ? '.opus' : '.flac')))];

  function reportRun(title: string, [whole, ...each]: Result[]): void {
    const seconds = whole?.seconds ?? Number.NaN;
    report(
      `${title}: time`,
      `${seconds.toFixed(1)} s, ${(pcm.length / PCM_BYTES_PER_SECOND / seconds).toFixed(1)}× real time`,
    );
    const scores = names.map((name, i) =>
      score(scorable(readReference(corpus, name), name), scorable(each[i] ?? { segments: [] }, name)),
    );
    const wer = (prefix: string): string =>
      `${wordErrorPercent(scores.filter((_, i) => names[i]?.startsWith(prefix))).toFixed(1)}%`;
    report(
      `${title}: WER on \`read-*\`, \`ami-es2004a\` and \`languages/\``,
      ['read-', 'ami-es', 'languages/'].map(wer).join(', '),
    );
    const byLanguage = names.filter((name) => name.includes('/')).map((name) => `${basename(name)} ${wer(name)}`);
    report(`${title}: by language`, byLanguage.join(', '));
  }

  reportRun('Subrosa', await runOurs(paths));
  const python = process.env.SUBROSA_FASTER_WHISPER_PYTHON;
  if (!python) return report('faster-whisper', 'not run: set SUBROSA_FASTER_WHISPER_PYTHON');
  const runPeer = await preparePeer(python, folder);
  reportRun('faster-whisper, batched', await runPeer('batched', paths));
  reportRun('faster-whisper, sequential', await runPeer('sequential', paths));
}
