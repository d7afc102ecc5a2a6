import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { readCatalogue, refuseUnusableHub } from '../../../src/server/models/catalogue.ts';
import { BUILT_IN_CHOICE, installedPath, localModels, readManifest } from '../../../src/server/models/folder.ts';
import { installFiles } from '../../../src/server/models/install.ts';
import { downloadPath, findModel } from '../../../src/server/models/list.ts';
import { PUBLISHED } from '../../../src/server/models/published.ts';
import { sherpaConfig } from '../../../src/speech/models/families.ts';
import { findSpeakerFault, findWordFault, WHOLE_MEETING } from '../../../src/speech/models/sample.ts';
import { threadsFor, workerCountFor } from '../../../src/speech/pool/sizing.ts';
import { fingerprintOf } from '../../../src/speech/stream/checkpoint-log.ts';
import { fixture } from '../../support/client.ts';
import { entryFor, scratchFolder, sendRange, serve, sha256Of, tarOf, writeCatalogue } from './support.ts';

const BYTES = Buffer.from(Array.from({ length: 30_000 }, (_, n) => (n * n) % 251));

async function prepare(handle, fields = {}, bytes = BYTES) {
  const dataDir = scratchFolder();
  const { url, requests } = await serve(handle);
  writeCatalogue(dataDir, { models: [entryFor(bytes, { id: 'own', url: `${url}/file`, ...fields })] });
  const entry = (await readCatalogue(dataDir)).at(-1);
  const install = (options) =>
    installFiles(dataDir, entry, { onProgress() {}, signal: new AbortController().signal, ...options });
  const state = async () => (await findModel(dataDir, 'own')).state;
  const isWhole = () => readFileSync(installedPath(dataDir, 'own', 'model.onnx')).equals(BYTES);
  return { dataDir, requests, install, state, isWhole };
}

test('a download follows redirects, and carries on where the connection broke', async () => {
  const { dataDir, install, requests, isWhole } = await prepare((request, response, count) => {
    if (request.url === '/file') return response.writeHead(302, { location: '/moved' }).end();
    return sendRange(request, response, BYTES, count < 2 && 10_000);
  });
  const steps = [];
  function onProgress({ step, fraction }) {
    steps.push(`${step} ${fraction}`);
    if (fraction === 10_000 / BYTES.length) requests.at(-1).socket.destroy();
  }
  await install({ onProgress });
  expect(requests.at(-1).headers.range).toBe('bytes=10000-');
  expect(steps).toEqual(expect.arrayContaining(['downloading 0', 'downloading 1', 'verifying 1']));
  expect([isWhole(), existsSync(downloadPath(dataDir, 'own'))]).toEqual([true, false]);
});

test('a cancelled download is kept, and begins again if the server ignores ranges', async () => {
  const { install, state, isWhole } = await prepare((request, response, count) =>
    count === 0 ? sendRange(request, response, BYTES, 10_000) : response.end(BYTES),
  );
  const cancel = new AbortController();
  const onProgress = ({ fraction }) => fraction > 0 && cancel.abort();
  await expect(install({ signal: cancel.signal, onProgress })).rejects.toThrow('aborted');
  expect(await state()).toBe('partly-downloaded');
  await install();
  expect(isWhole()).toBe(true);
});

test.for([
  ['other bytes', (response) => response.end(Buffer.alloc(BYTES.length)), 'not the right file, and was deleted'],
  ['too many bytes', (response) => response.end(Buffer.concat([BYTES, BYTES])), 'sent more than the 30000 bytes'],
  ['too few bytes', (response) => response.end('<html>'), 'sent less than the 30000 bytes'],
  ['404', (response) => response.writeHead(404).end(), /status 404.*--from FILE/],
])('a download that answers with %s installs nothing, and does not spoil the next', async ([, answer, reason]) => {
  const { install, state, isWhole } = await prepare((request, response, count) =>
    count === 0 ? answer(response) : sendRange(request, response, BYTES),
  );
  await expect(install()).rejects.toThrow(reason);
  expect(await state()).not.toBe('installed');
  await install();
  expect(isWhole()).toBe(true);
});

test.for([
  [{ unpacked_bytes: 2 ** 52 }, 'of disk space'],
  [{ memory_bytes: 2 ** 52 }, 'of memory'],
])('a model with %o is refused before its download', async ([fields, reason]) => {
  const { install, requests } = await prepare(() => {}, fields);
  await expect(install()).rejects.toThrow(reason);
  expect(requests).toEqual([]);
});

test('a local file needs the same SHA-256, and no network', async () => {
  const { dataDir, install, requests, isWhole } = await prepare(() => {});
  const from = join(dataDir, 'copy');
  await expect(install({ from })).rejects.toThrow('There is no file');
  writeFileSync(from, BYTES.toReversed());
  await expect(install({ from })).rejects.toThrow(sha256Of(BYTES));
  writeFileSync(from, BYTES);
  await install({ from });
  expect([isWhole(), existsSync(from), requests]).toEqual([true, true, []]);
  const { voice } = await localModels(dataDir, { ...BUILT_IN_CHOICE, voice: 'own' });
  expect(voice.id).toBe(`own-${sha256Of(BYTES).slice(0, 12)}`);
});

test('a model of the admin’s own cannot pass for the built-in voice model', async () => {
  const { dataDir, install } = await prepare((_, response) => response.end(BYTES), { id: 'built-in' });
  await install();
  const { voice } = await localModels(dataDir, { ...BUILT_IN_CHOICE, voice: 'built-in' });
  expect(voice.id).toBe(`own:built-in-${sha256Of(BYTES).slice(0, 12)}`);
});

test('a catalogue keeps an id that it had before that was published, and its voiceprints', async () => {
  const { dataDir, install } = await prepare((_, response) => response.end(BYTES), { id: 'neural-voices' });
  await install();
  expect(await findModel(dataDir, 'neural-voices')).toMatchObject({ download_bytes: BYTES.length, state: 'installed' });
  expect(await readManifest(dataDir, 'neural-voices')).toMatchObject({
    sha256: sha256Of(BYTES),
    voice_id: `neural-voices-${sha256Of(BYTES).slice(0, 12)}`,
  });
});

test('a refused archive leaves no files of the model', async () => {
  const archive = tarOf([{ path: 'net.onnx', content: BYTES }, { path: '../other' }]);
  const fields = { files: { model: 'net.onnx' } };
  const { dataDir, install } = await prepare((_, response) => response.end(archive), fields, archive);
  await expect(install()).rejects.toThrow('The archive cannot be used: "../other" points outside it.');
  expect(readdirSync(join(dataDir, 'models')).sort()).toEqual(['catalogue.json', 'downloads']);
});

test('Whisper is told the language, which is part of its fingerprint, and its size limits the workers', async () => {
  const files = { encoder: 'e', decoder: 'd', tokens: 't' };
  const archive = tarOf(Object.values(files).map((path) => ({ path, content: path })));
  const { dataDir, install } = await prepare(
    (_, response) => response.end(archive),
    { family: 'whisper', files },
    archive,
  );
  await install();
  const load = (language) => localModels(dataDir, { recogniser: 'own', voice: null, language });
  const [automatic, german] = [await load(null), await load('de')];
  expect([automatic.language, german.language, german.recogniser.language]).toEqual([null, 'de', null]);
  expect(fingerprintOf({ models: german })).not.toBe(fingerprintOf({ models: automatic }));
  const { whisper } = sherpaConfig('whisper', german.recogniser.files.folder, 'de').modelConfig;
  expect([whisper.language, readFileSync(whisper.decoder, 'utf8')]).toEqual(['de', 'd']);
  const huge = { recogniser: { ...german.recogniser, workerBytes: 2 ** 50 } };
  expect([workerCountFor(huge), threadsFor(huge)]).toEqual([1, availableParallelism()]);
});

test('a mirror changes where the published models come from, and nothing can change their SHA-256', async () => {
  const dataDir = scratchFolder();
  const { url } = await serve(() => {});
  writeCatalogue(dataDir, { mirror: `${url}/`, hub_mirror: `${url}/` });
  const downloadsOf = (entries) => entries.flatMap(({ downloads }) => downloads);
  const mirrored = downloadsOf(await readCatalogue(dataDir));
  expect(mirrored).toEqual(downloadsOf(PUBLISHED).map((one) => ({ ...one, url: expect.stringContaining(url) })));
  expect(mirrored.map((one) => one.url)).toContain(`${url}/speaker-recongition-models/nemo_en_titanet_small.onnx`);
  for (const [fields, reason] of [
    [{ id: 'titanet-small' }, 'each id must be new'],
    [{ id: '../own' }, 'models.0.id'],
    [{ id: 'own', family: 'whisper' }, 'must name exactly encoder, decoder, tokens'],
    [{ id: 'own', sha256: undefined }, 'models.0.sha256'],
  ]) {
    writeCatalogue(dataDir, { models: [entryFor(BYTES, { url, ...fields })] });
    await expect(readCatalogue(dataDir)).rejects.toThrow(reason);
  }
});

test('the self-test passes the sample’s script, and fails missing words, loops and confused speakers', () => {
  const { segments } = JSON.parse(fixture('sample-meeting.json'));
  const text = segments.map((segment) => segment.text).join(' ');
  expect(findWordFault(text, WHOLE_MEETING)).toBeNull();
  expect(findWordFault(text.slice(0, text.length / 2), WHOLE_MEETING)).toContain('key words');
  expect(findWordFault(`${text} ${text}`, WHOLE_MEETING)).toContain('were said');
  const withSpeakers = (idOf) =>
    findSpeakerFault({ segments: segments.map((s, n) => ({ ...s, speaker_id: idOf(s, n) })) });
  expect(withSpeakers(({ speaker }) => speaker)).toBeNull();
  expect(withSpeakers(() => 0)).toContain('heard 1');
  expect(withSpeakers((_, n) => n)).toContain('heard 10');
  expect(withSpeakers(({ speaker }) => speaker === 'slt')).toContain('heard 2');
});

test('Whisper comes from the hub that HF_ENDPOINT names, unless the catalogue has a mirror of its own', async () => {
  const dataDir = scratchFolder();
  const source = async () => (await readCatalogue(dataDir)).find(({ id }) => id === 'whisper-base').downloads[0].url;
  const path = '/openai/whisper-base/resolve/main/model.safetensors';
  vi.stubEnv('HF_ENDPOINT', 'http://127.0.0.1:1/hub/');
  onTestFinished(() => vi.unstubAllEnvs());
  expect(await source()).toBe(`http://127.0.0.1:1/hub${path}`);
  vi.stubEnv('HF_ENDPOINT', 'no address');
  const [parakeet, whisper] = await readCatalogue(dataDir);
  expect(() => refuseUnusableHub(parakeet)).not.toThrow();
  expect(() => refuseUnusableHub(whisper)).toThrow('HF_ENDPOINT must be');
  writeCatalogue(dataDir, { hub_mirror: 'http://127.0.0.1:2' });
  expect(await source()).toBe(`http://127.0.0.1:2${path}`);
});
