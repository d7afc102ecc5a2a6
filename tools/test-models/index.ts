// `npm run models:test -- DIR` makes DIR a data folder with the larger models in use. See docs/developing/speech.md.
import { resolve } from 'node:path';
import { errorMessage } from '../../src/system-errors.ts';
import { installPublished, installTestModel, type TestModel } from './install.ts';
import { neuralVoices } from './neural-voices.ts';

/** Each makes one model's downloads in the cache, or finds them there. */
const MODELS: (() => Promise<TestModel>)[] = [neuralVoices];

try {
  const [given, ...rest] = process.argv.slice(2);
  if (!given || given.startsWith('-') || rest.length > 0)
    throw new Error('Give one folder: npm run models:test -- DIR');
  // npm runs a script in the checkout, wherever it was called.
  const dataDir = resolve(process.env.INIT_CWD ?? '.', given);
  for (const prepare of MODELS) await installTestModel(dataDir, await prepare());
  await installPublished(dataDir, 'whisper-small');
  await installPublished(dataDir, 'minilm-english');
  console.log(dataDir);
} catch (error) {
  console.error(errorMessage(error));
  process.exitCode = 1;
}
