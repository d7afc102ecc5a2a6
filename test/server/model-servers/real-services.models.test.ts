import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { SAMPLE_MEETING } from '../../../src/speech/models/sample.ts';
import { score } from '../../../tools/accuracy/score.ts';
import { READY_TEXT, SERVED_KEY, SERVED_MODEL, spawnWhisperServer } from '../../../tools/peers/whisper-servers.ts';
import { fixture } from '../../support/client.ts';
import { ownServer } from '../../support/lifetimes.ts';
import { watchStart } from '../../support/processes.ts';
import { freePort } from '../../support/server.ts';
import { sentencePcm, silence } from '../../support/spoken.ts';
import { describeWithModels } from '../../support/test-models.ts';
import { withRecogniser } from './support.ts';

/** The first run installs the servers and fetches the model. */
const SLOW = { timeout: 600_000 };

async function startService(name) {
  const port = await freePort();
  const service = { process: await spawnWhisperServer(name, port), output: '' };
  onTestFinished(() => service.process.kill('SIGKILL'));
  await watchStart(service, READY_TEXT);
  return { url: `http://127.0.0.1:${port}/v1`, model: SERVED_MODEL, api_key: SERVED_KEY };
}

/** The sentence is said from 0.25 to 2.6 s, and again from 7.25 to 9.6 s. */
function readTwoSentences(input) {
  const pcm = Uint8Array.from(Buffer.concat([sentencePcm(), silence(3), sentencePcm()]));
  return withRecogniser(input, (read) => read(new Int16Array(pcm.buffer)));
}

describeWithModels('real transcription servers', () => {
  test('open-asr-server checks the key, reads the sample meeting, and times words', SLOW, async () => {
    const input = await startService('open-asr-server');
    const owner = await (await ownServer()).setUp();
    const refused = await owner.post('/endpoints/transcription/test', { ...input, api_key: 'wrong' });
    expect(refused.body.detail).toContain('did not accept the API key');
    expect((await owner.put('/endpoints/transcription', input)).body.answer).toMatch(/^Good morning/);

    const id = await owner.upload(readFileSync(SAMPLE_MEETING));
    expect(await owner.processed(id)).toMatchObject({ status: 'ready', model: SERVED_MODEL, language: 'en' });
    const { wer } = score(JSON.parse(fixture('sample-meeting.json')), await owner.transcript(id));
    expect(wer).toBeLessThan(10);

    const { text, words } = await readTwoSentences(input);
    expect(words.map((word) => word.text).join(' ')).toBe(text);
    const startsOf = (said) => words.filter((word) => word.text.startsWith(said)).map(({ start }) => start);
    expect(startsOf('meeting')).toEqual([expect.closeTo(0.5, 0), expect.closeTo(7.5, 0)]);
    expect(startsOf('morning')).toEqual([expect.closeTo(2.2, 0), expect.closeTo(9.2, 0)]);
  });

  test('faster-whisper-server times only segments, which keeps each word in its sentence', SLOW, async () => {
    const input = await startService('faster-whisper-server');
    const { text, language, words } = await readTwoSentences({ ...input, url: `${input.url}/audio/transcriptions` });
    expect(text).toMatch(/^(The meeting will start on Monday morning\. ?){2}$/);
    expect(language).toBe('en');
    expect(words[6].end).toBeLessThan(7.25);
    expect(words[7].start).toBeCloseTo(7.25, 0);
  });
});
