import { spawn } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { distPath, packagePath } from '../../../src/package-files.ts';
import { asWav } from '../../../src/server/audio/pcm.ts';
import { createSpeechEngine } from '../../../src/speech/engine.ts';
import { Session, Tensor } from '../../../src/speech/onnx/runtime.ts';
import { toFloats } from '../../../src/speech/signal/frames.ts';
import { similarity } from '../../../src/speech/speakers/voice.ts';
import { loadVoiceEmbedder } from '../../../src/speech/worker/voice-embedder.ts';
import { openCall } from '../../../tools/accuracy/calls.ts';
import { parseRttm } from '../../../tools/accuracy/score.ts';
import { outcomeOf } from '../../support/processes.ts';
import { describeWithModels, serverWithModels, TEST_MODELS, testModels } from '../../support/test-models.ts';
import { guardSpeakers } from '../speaker-accuracy.ts';
import { concatenate, RATE, SAMPLE, samplesOf, sourceOf } from '../support.ts';

const corpus = process.env.SUBROSA_CORPUS;
const { segments: turns } = JSON.parse(readFileSync(packagePath('test', 'fixtures', 'sample-meeting.json'), 'utf8'));
const CUT_IN_SECONDS = 2;

/** The seconds in which two people talk at once. */
function overlapIn(spans) {
  const shared = (a, b) => (a.speaker === b.speaker ? 0 : Math.min(a.end, b.end) - Math.max(a.start, b.start));
  return spans.flatMap((a, i) => spans.slice(0, i).map((b) => Math.max(0, shared(a, b)))).reduce((a, b) => a + b, 0);
}

describeWithModels('the neural speaker models', () => {
  let [models, engine, sample, interrupted, wav] = [];

  beforeAll(async () => {
    [models, engine, sample] = [await testModels(), createSpeechEngine({ workers: 1 }), await samplesOf(SAMPLE)];
    // The fourth turn begins before the third is over.
    const before = sample.subarray(0, Math.round(turns[2].end * RATE));
    const after = sample.subarray(Math.round(turns[3].start * RATE), Math.round(turns[5].end * RATE));
    const start = before.length - CUT_IN_SECONDS * RATE;
    interrupted = concatenate([before, new Int16Array(after.length - CUT_IN_SECONDS * RATE)]);
    interrupted = interrupted.map((own, i) => (own + (after[i - start] ?? 0)) / 2);
    const pcm = Buffer.from(interrupted.buffer);
    const file = asWav({ size: pcm.length, read: async (offset, length) => pcm.subarray(offset, offset + length) });
    wav = Buffer.from(await file.read(0, file.size));
    return () => engine.close();
  });

  test('the command’s RTTM has both people where one cuts in', async ({ onTestFinished }) => {
    const folder = mkdtempSync(join(tmpdir(), 'subrosa-overlap-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const path = join(folder, 'meeting.wav');
    writeFileSync(path, wav);
    const args = [distPath('cli', 'subrosa.js'), 'transcribe', path, '--format', 'rttm', '--model', 'moonshine-tiny'];
    const env = { ...process.env, SUBROSA_DATA_DIR: TEST_MODELS };
    const { segments } = parseRttm((await outcomeOf(spawn(process.execPath, args, { env }))).stdout);
    const during = segments.filter(({ start, end }) => start < turns[2].end - 1 && end > turns[2].end - 1);
    expect(during.map(({ speaker }) => speaker).sort()).toEqual(['Speaker_1', 'Speaker_3']);
    expect(overlapIn(segments)).toBeCloseTo(CUT_IN_SECONDS, 0);
  });

  test('a server keeps the overlap, counts it as talk, and regroups around it', async () => {
    const owner = await (await serverWithModels()).setUp();
    const id = await owner.upload(wav);
    const { speakers } = await owner.processed(id);
    const read = async () => (await owner.get(`/recordings/${id}/transcript`)).body;
    const { segments, overlaps } = await read();
    const total = (items, secondsOf) => items.reduce((sum, item) => sum + secondsOf(item), 0);
    expect(overlapIn([...segments, ...overlaps])).toBeCloseTo(CUT_IN_SECONDS, 0);
    expect(total(speakers, (one) => one.talk_seconds)).toBeCloseTo(
      total([...segments, ...overlaps], ({ start, end }) => end - start),
      1,
    );

    const regroup = (count) => owner.post(`/recordings/${id}/regroup`, { speakers: count });
    await regroup(1);
    expect((await read()).overlaps).toBeUndefined();
    await regroup(null);
    expect((await read()).overlaps).toEqual(overlaps);
  });

  test('the far end of a live call is told apart, overlap and all', async () => {
    const open = openCall({ length: interrupted.length, system: interrupted }, 'backlog');
    const { transcript } = await engine.transcribeTracks(open, { models, isMicrophoneShared: async () => false });
    expect(transcript.segments.map(({ speaker_id }) => speaker_id)).toEqual([0, 1, 2, 0, 1, 2]);
    expect(transcript.overlaps).toMatchObject([{ speaker_id: 0 }]);
  });

  test('a run that resumes from a checkpoint gives the same result', async () => {
    const source = { size: wav.length, read: async (offset, length) => wav.subarray(offset, offset + length) };
    const checkpoints = [];
    const whole = await engine.transcribeMedia(source, { models, onCheckpoint: async (one) => checkpoints.push(one) });
    expect([checkpoints.length, whole.overlaps.length]).toEqual([1, 1]);
    expect(await engine.transcribeMedia(source, { models, checkpoints })).toEqual(whole);
  });

  test('people who take turns have no overlap', async () => {
    const { transcript, isCountDoubtful } = await engine.transcribeMedia(sourceOf(SAMPLE), {
      models,
      voicesOnly: true,
    });
    expect([transcript.overlaps, isCountDoubtful]).toEqual([undefined, false]);
  });

  test('an embedding does not depend on how the runtime pools a part of 2 s', async () => {
    const embed = await loadVoiceEmbedder(models.voice);
    const second = toFloats(sample.subarray(6 * RATE, 7 * RATE));
    const [once, twice] = [second, Float32Array.of(...second, ...second)].map((samples) => ({
      embedding: embed(samples),
    }));
    expect(similarity(once, twice)).toBeGreaterThan(0.999);
  });

  test('a graph that is given the wrong input says so, and runs on', () => {
    const graph = new Session(models.voice.segmenter);
    const values = new Float32Array(10 * RATE);
    expect(() => graph.run([Tensor.ofFloats(values)])).toThrow(/Invalid rank/);
    expect(graph.run([Tensor.ofFloats(values, [1, 1, values.length])])[0].shape).toEqual([1, 589, 7]);
    expect(() => new Session(SAMPLE)).toThrow(/protobuf/i);
  });

  if (corpus) {
    guardSpeakers(corpus, testModels, {
      der: 16,
      confusion: 4,
      heardAsOne: 0,
      // Making up the count costs more in one crowded excerpt than it gains in the others.
      costOfCount: 0.3,
      recognisedIn: ['clean', 'noise', 'telephone'],
    });
  }
});
