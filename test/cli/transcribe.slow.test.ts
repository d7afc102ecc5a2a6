import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { outputPaths } from '../../src/cli/output-folder.ts';
import { fittedLabel, progressLine } from '../../src/cli/progress-bar.ts';
import { distPath } from '../../src/package-files.ts';
import { MAX_FILE_BYTES } from '../../src/protocol/limits.ts';
import { DIALOGUE, GERMAN, RATE, SAMPLE, SENTENCE, samplesOf, workersOf } from '../speech/support.ts';
import { childrenOf, stillRunning } from '../support/processes.ts';
import { repeatedSentence } from '../support/spoken.ts';

const folder = mkdtempSync(join(tmpdir(), 'subrosa-transcribe-'));
afterAll(() => rmSync(folder, { recursive: true }));

function file(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

function transcribe(...args) {
  const child = spawn(process.execPath, [distPath('cli', 'subrosa.js'), 'transcribe', ...args]);
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].on('data', (bytes) => {
      output[name] += bytes;
    });
  }
  return { child, result: once(child, 'close').then(([code]) => ({ code, ...output })) };
}

test('prints who said what, and nothing else', async () => {
  const { code, stdout, stderr } = await transcribe(DIALOGUE, '--format', 'json').result;
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  const { segments } = JSON.parse(stdout);
  expect(segments.map(({ speaker }) => speaker)).toEqual(['Speaker 1', 'Speaker 2', 'Speaker 1', 'Speaker 2']);
  expect(segments[0].text).toMatch(/talk about the budget for next year/i);
});

test('reads left and right as two tracks, so that two who talk at once are both heard', async () => {
  const [left, right] = await Promise.all([samplesOf(SENTENCE), samplesOf(DIALOGUE)]);
  const samples = Int16Array.from({ length: 7 * RATE }, (_, i) =>
    i % 2 ? right[3.5 * RATE + (i >> 1)] : left[i >> 1],
  );
  const header = Buffer.alloc(24, '.snd');
  // A Sun audio file: where the data begins, its size, 16-bit PCM, the rate and the channels.
  for (const [i, value] of [24, samples.byteLength, 3, RATE, 2].entries()) header.writeUInt32BE(value, 4 + 4 * i);
  const call = file('call.au', Buffer.concat([header, Buffer.from(samples.buffer).swap16()]));
  const { stdout } = await transcribe(call, '--tracks', 'system,mic', '--format', 'json').result;
  const said = JSON.parse(stdout).segments.map(({ text }) => text);
  expect(said.sort()).toEqual([expect.stringMatching(/^I think we should/), expect.stringMatching(/Monday morning/)]);
});

test('gives words and the language, and warns of speech that is not English', async () => {
  const { code, stdout, stderr } = await transcribe(GERMAN, '--format', 'json').result;
  const { language, warning, segments } = JSON.parse(stdout);
  expect([code, language, stderr]).toEqual([0, 'en', expect.stringContaining(`Warning: ${warning}\n`)]);
  expect(warning).toMatch(/does not sound like English.*subrosa models install whisper-small/);
  expect(segments[0].words[0]).toMatchObject({ start: expect.any(Number), end: expect.any(Number) });
});

test('says when there is no speech', async () => {
  const silent = file('silent.wav', repeatedSentence(1).fill(0, 100));
  expect(await transcribe(silent).result).toEqual({ code: 0, stdout: '', stderr: 'No speech found.\n' });
});

const huge = file('huge.wav', '');
truncateSync(huge, MAX_FILE_BYTES + 1);

test.each([
  [/no such file/, [join(folder, 'missing.wav')]],
  [/a folder/, [folder]],
  [/larger than 8 GiB/, [huge]],
  [/from 1 to 20/, [SENTENCE, '--speakers', '2.5']],
  [/mic,system or system,mic/, [SENTENCE, '--tracks', 'mic,mic']],
  [/need a stereo file, and this one is mono/, [SENTENCE, '--tracks', 'mic,system']],
  [/Give auto, or one of af am/, [SENTENCE, '--language', 'klingon']],
  [/no such model.*whisper-small/, [SENTENCE, '--model', '../x']],
  [/Whisper base is not installed/, [SENTENCE, '--model', 'whisper-base']],
  [/txt, md, srt/, [SENTENCE, '--format', 'doc']],
  [/as srt need a file each. Give --output-dir/, [SENTENCE, DIALOGUE, '--format', 'srt']],
  [/Cannot write to .*huge.wav.*a file, not a folder/, [SENTENCE, '--output-dir', huge]],
])('refuses in one line: %s', async (message, args) => {
  const { code, stdout, stderr } = await transcribe(...args).result;
  expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
  expect(stderr.trim().split('\n')).toEqual([expect.stringMatching(message)]);
});

test('writes a private file for each recording with the same workers, and carries on past bad ones', async () => {
  const out = join(folder, 'new', 'out');
  const [bad, missing] = [file('bad.mp3', 'Minutes. '.repeat(99)), join(folder, 'gone.wav')];
  const silent = file('sentence.rec', repeatedSentence(1).fill(0, 100));
  const { child, result } = transcribe(SENTENCE, bad, missing, silent, '--output-dir', out, '--format', 'vtt');
  await once(child.stdout, 'data');
  const workers = workersOf(child.pid);
  await once(child.stderr, 'data');
  expect(workers).not.toEqual([]);
  expect(workersOf(child.pid)).toEqual(workers);

  const { code, stdout, stderr } = await result;
  const [first, second] = [join(out, 'sentence.vtt'), join(out, 'sentence-2.vtt')];
  expect([code, stdout]).toEqual([1, `${SENTENCE} -> ${first}\n${silent} -> ${second}\n`]);
  expect(stderr.trim().split('\n')).toEqual([
    expect.stringMatching(/^subrosa: ".*bad.mp3": This is not an audio/),
    expect.stringMatching(/^subrosa: Cannot read ".*gone.wav": there is no such file/),
    expect.stringMatching(/sentence.rec": No speech found/),
  ]);
  expect(readFileSync(first, 'utf8')).toMatch(/^WEBVTT.*Monday morning/s);
  expect(readdirSync(out)).toHaveLength(2);
  expect([out, first].map((path) => statSync(path).mode & 0o777)).toEqual([0o700, 0o600]);
});

test('prints several transcripts under their names, and Ctrl-C ends the whole batch', async () => {
  const { child, result } = transcribe(SENTENCE, SAMPLE, DIALOGUE);
  await once(child.stdout, 'data');
  child.kill('SIGINT');
  const stdout = expect.stringMatching(/^==> .*sentence.wav <==\n[^=]*Monday morning[^=]*$/);
  expect(await result).toEqual({ code: 130, stdout, stderr: '' });
});

test('no transcript takes the name of another, or of an input', async () => {
  const files = [
    'a/call.wav',
    'b/Call.mp3',
    'call-2.wav',
    'notes.m4a',
    file('notes.txt', ''),
    `${'é'.repeat(125)}.wav`,
  ];
  const stems = ['call', 'Call-3', 'call-2', 'notes-2', 'notes-3', 'é'.repeat(100)];
  expect(await outputPaths(files, folder, 'txt')).toEqual(stems.map((stem) => join(folder, `${stem}.txt`)));
});

test('a reader that has left is no error', async () => {
  const { child, result } = transcribe(SENTENCE);
  child.stdout.destroy();
  expect(await result).toMatchObject({ code: 0, stderr: '' });
});

test.each([
  ['SIGINT', 130],
  ['SIGKILL', null],
])('%s leaves no process behind', async (signal, code) => {
  const { child, result } = transcribe(SAMPLE);
  await expect.poll(() => workersOf(child.pid)).not.toEqual([]);
  const children = childrenOf(child.pid);
  child.kill(signal);
  expect(await result).toEqual({ code, stdout: '', stderr: '' });
  await expect.poll(() => stillRunning(children)).toEqual([]);
});

test('the bar shows the time left and fits the terminal', () => {
  expect(progressLine(0.25, 30, 80)).toMatch(/^█{8}░{22} +25% {2}1:30 left$/);
  expect(fittedLabel('1/2 会议\n记录记录记录.m4a', 30)).toEqual({ text: '1/2 会议?记录… ', width: 15 });
  expect(progressLine(0, 30, 80)).not.toContain('left');
  for (const columns of [5, 20, 40]) expect(progressLine(0.01, 900, columns).length).toBeLessThan(columns);
});
