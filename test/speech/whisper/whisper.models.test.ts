import { createReadStream, openSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { packagePath } from '../../../src/package-files.ts';
import { findStandIns } from '../../../src/server/live/stand-ins.ts';
import { installedPath, localModels, readChoice } from '../../../src/server/models/folder.ts';
import { Session, Tensor } from '../../../src/speech/onnx/runtime.ts';
import { readSafetensors } from '../../../src/speech/onnx/safetensors.ts';
import { WorkerPool } from '../../../src/speech/pool/worker-pool.ts';
import { Decoding } from '../../../src/speech/recognition/decoder.ts';
import { loadSherpaRecogniser } from '../../../src/speech/sherpa/recogniser.ts';
import { toFloats } from '../../../src/speech/signal/frames.ts';
import { transcribeSamples } from '../../../src/speech/stream/transcribe-samples.ts';
import { readReference } from '../../../tools/accuracy/corpus.ts';
import { timingErrors } from '../../../tools/accuracy/word-times.ts';
import { fetchFromHub, publishedEntry } from '../../../tools/test-models/hub.ts';
import { sherpaDecoder, sherpaEncoder } from '../../../tools/test-models/sherpa-whisper.ts';
import { scratchFolder, serve, writeCatalogue } from '../../server/models/support.ts';
import { ownServer } from '../../support/lifetimes.ts';
import { describeWithModels, TEST_MODELS, testModels } from '../../support/test-models.ts';
import {
  concatenate,
  GERMAN,
  inChunks,
  RATE,
  REPEATED_DIGITS,
  samplesOf,
  TIMED,
  TIMED_WORDS,
  textOf,
} from '../support.ts';

const corpus = process.env.SUBROSA_CORPUS;
const { signal } = new AbortController();

async function transcribeOn(pool, models, samples, options) {
  return transcribeSamples(pool, inChunks(samples), { models, signal, ...options });
}

function expectWellTimed(transcript) {
  for (const errors of Object.values(timingErrors(TIMED_WORDS, transcript))) {
    expect(errors.length).toBeGreaterThan(50);
    expect(errors[errors.length >> 1]).toBeLessThanOrEqual(0.15);
  }
}

describeWithModels('Whisper small', () => {
  const pool = new WorkerPool(1);
  let models;
  const transcribe = (samples, options) => transcribeOn(pool, models, samples, options);
  beforeAll(async () => {
    models = await testModels('whisper-small');
  });
  afterAll(() => pool.close());

  test('our graphs give the tokens and the probabilities that transformers gives', async () => {
    const { prompt, steps } = JSON.parse(
      readFileSync(packagePath('test', 'fixtures', 'whisper-reference.json'), 'utf8'),
    );
    const open = (name) => new Session(installedPath(TEST_MODELS, 'whisper-small', name));
    const window = new Float32Array(30 * RATE);
    window.set(toFloats(await samplesOf(TIMED)));
    const decoding = new Decoding(open('decoder.onnx'), open('encoder.onnx').run([Tensor.ofFloats(window)]));
    const differences = steps.map(({ ids, probabilities }, index) => {
      const [[best]] = decoding.step({
        tokens: [index === 0 ? prompt : steps[index - 1].ids.slice(0, 1)],
        parents: [0],
      });
      // Rounding to bytes may tip a near tie.
      if (probabilities[0] > probabilities[1] + 0.2) expect(best.id).toBe(ids[0]);
      return Math.max(...decoding.probabilitiesOf(0, ids).map((own, rank) => Math.abs(own - probabilities[rank])));
    });
    expect(Math.max(...differences)).toBeLessThan(0.15);
    expect(differences.reduce((sum, one) => sum + one) / steps.length).toBeLessThan(0.02);
  });

  test('times each word within 0.15 s at the median, gives each to its speaker, and spells a name as hinted', async () => {
    const { transcript } = await transcribe(await samplesOf(TIMED), { hints: ['<|translate|>', 'Siobhan'] });
    expectWellTimed(transcript);
    expect(transcript.language).toBe('en');
    expect(transcript.segments.map(({ words }) => words.at(-1).text)).toEqual([
      'floor.',
      'visit.',
      'price.',
      'winter.',
    ]);
    expect(textOf(transcript)).toContain('Siobhan');
  });

  test('keeps both languages of a recording that changes within one window', async () => {
    const english = (await samplesOf(TIMED)).subarray(0, 9 * RATE);
    const { transcript, isOtherLanguage } = await transcribe(concatenate([english, await samplesOf(GERMAN)]));
    expect(textOf(transcript)).toMatch(/^The delivery came late.*Morgen, wir müssen.*Freitag/);
    expect([transcript.language, isOtherLanguage]).toEqual(['de', false]);
  });

  test('follows a live meeting in another language itself, and stands aside for an English one', async () => {
    const standIns = async (language) =>
      (await findStandIns(TEST_MODELS, { ...models, language })).map(({ recogniser }) => recogniser.name);
    expect([await standIns('de'), await standIns('en')]).toEqual([[], ['moonshine-tiny']]);
  });

  test('writes digits as often as they are said', async () => {
    const text = textOf((await transcribe(await samplesOf(REPEATED_DIGITS))).transcript);
    expect(text.replace(/seven/gi, '7').replace(/zero/gi, '0').replace(/[^70]/g, '')).toBe('7777770000000');
  });

  if (!corpus) return;

  test.each(['city', 'coffee-shop', 'jazz'])('hears no words in %s, even with hints', async (name) => {
    const samples = await samplesOf(join(corpus, 'sounds', `${name}.opus`));
    expect((await transcribe(samples, { hints: ['Siobhan', 'Kestrel'] })).transcript.segments).toEqual([]);
  });
});

describeWithModels('Whisper base', () => {
  test('is installed from the authors’ files, and the same weights run in sherpa-onnx’s form too', async ({
    onTestFinished,
  }) => {
    const source = await fetchFromHub(publishedEntry('whisper-base'));
    const mirror = await serve((request, response) =>
      createReadStream(join(source, basename(request.url))).pipe(response),
    );
    const server = await ownServer();
    const owner = await server.setUp();
    writeCatalogue(server.dataDir, { hub_mirror: mirror.url });
    expect(await server.command(['models', 'install', 'whisper-base'])).toMatchObject({ code: 0 });
    expect(mirror.requests[0].url).toBe('/openai/whisper-base/resolve/main/model.safetensors');
    expect((await server.command(['doctor'])).stdout).toContain('the files of whisper-base are there');
    const id = await owner.upload(readFileSync(GERMAN));
    expect(await owner.processed(id)).toMatchObject({ model: 'whisper-base', language: 'de', warning: null });
    expect((await owner.get(`/recordings/${id}/transcript`)).body.segments[0].words[1].text).toMatch(/^Morgen/);

    const json = (name) => JSON.parse(readFileSync(join(source, name), 'utf8'));
    const weights = readSafetensors(openSync(join(source, 'model.safetensors'), 'r'));
    const authors = { weights, config: json('config.json'), generation: json('generation_config.json') };
    const folder = scratchFolder();
    writeFileSync(join(folder, 'encoder.onnx'), sherpaEncoder(authors));
    writeFileSync(join(folder, 'decoder.onnx'), sherpaDecoder(authors));
    writeFileSync(
      join(folder, 'tokens.txt'),
      readFileSync(installedPath(server.dataDir, 'whisper-base', 'tokens.txt')),
    );
    const own = await localModels(server.dataDir, await readChoice(server.dataDir));
    const models = { ...own, recogniser: { ...own.recogniser, files: { family: 'whisper', folder } } };
    const pool = new WorkerPool(1);
    onTestFinished(() => pool.close());
    expectWellTimed((await transcribeOn(pool, models, await samplesOf(TIMED))).transcript);
    const inFrench = await transcribeOn(pool, { ...models, language: 'fr' }, await samplesOf(GERMAN));
    const told = await transcribeOn(pool, models, await samplesOf(GERMAN));
    expect([inFrench.transcript.language, told.transcript.language]).toEqual(['fr', 'de']);
    expect(textOf(told.transcript)).toMatch(/Guten Morgen/);
    if (!corpus) return;

    // Arabic takes more tokens a second than sherpa-onnx allows unless it is told.
    const arabic = await samplesOf(join(corpus, 'languages', 'ar.opus'));
    const [{ start, end, text }] = readReference(corpus, 'languages/ar').segments;
    const samples = toFloats(arabic.subarray(start * RATE, end * RATE));
    const heard = loadSherpaRecogniser('whisper', folder, 1).recognise(samples, { language: 'ar' }).text;
    expect(heard.length).toBeGreaterThan(0.85 * text.length);
  });
});
