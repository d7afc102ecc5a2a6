import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { partsOf, readCatalogue } from '../../../src/server/models/catalogue.ts';
import { BUILT_IN_CHOICE, installedPath, localModels, modelsPath } from '../../../src/server/models/folder.ts';
import { installFiles } from '../../../src/server/models/install.ts';
import { findModel, removeDownloads } from '../../../src/server/models/list.ts';
import { PUBLISHED } from '../../../src/server/models/published.ts';
import { FAMILY_PARTS } from '../../../src/speech/models/families.ts';
import { downloadOf, scratchFolder, sendRange, serve, sha256Of, tarOf, writeCatalogue } from './support.ts';

const SEGMENTER = Buffer.alloc(5000, 'segmenter');
const EMBEDDER = Buffer.alloc(30_000, 'embedder');
const ARCHIVE = tarOf([
  { path: 'segmentation/model.int8.onnx', content: 'Not wanted' },
  { path: 'segmentation/model.onnx', content: SEGMENTER },
]);
const SERVED = { '/archive': ARCHIVE, '/embedder': EMBEDDER };

function pairAt(url, fields) {
  const downloads = [
    downloadOf(`${url}/archive`, ARCHIVE, { files: { segmenter: 'model.onnx' } }),
    downloadOf(`${url}/embedder`, EMBEDDER, { part: 'model' }),
  ];
  return { id: 'pair', name: 'Pair', family: 'pyannote-campplus', unpacked_bytes: 35_000, downloads, ...fields };
}

async function prepare(handle, entryAt = pairAt) {
  const dataDir = scratchFolder();
  const { url, requests } = await serve(handle);
  writeCatalogue(dataDir, { models: [entryAt(url)] });
  const entry = (await readCatalogue(dataDir)).at(-1);
  const install = (options) =>
    installFiles(dataDir, entry, { onProgress() {}, signal: new AbortController().signal, ...options });
  const asked = () => requests.map((request) => `${request.url} ${request.headers.range ?? 'whole'}`);
  const state = async () => (await findModel(dataDir, 'pair')).state;
  return { dataDir, url, install, asked, state };
}

function sendFile(request, response, upTo) {
  return sendRange(request, response, SERVED[request.url], upTo);
}

async function expectInstalled(dataDir) {
  const { voice } = await localModels(dataDir, { ...BUILT_IN_CHOICE, voice: 'pair' });
  expect(voice.id).toBe(`campplus:${sha256Of(EMBEDDER).slice(0, 12)}`);
  expect([voice.segmenter, voice.path].map((path) => sha256Of(readFileSync(path)))).toEqual(
    [SEGMENTER, EMBEDDER].map(sha256Of),
  );
}

test('two files are one model, with one size and one progress bar', async () => {
  const { dataDir, install } = await prepare((request, response) => sendFile(request, response));
  expect(await findModel(dataDir, 'pair')).toMatchObject({
    kind: 'voice',
    download_bytes: ARCHIVE.length + EMBEDDER.length,
  });
  const reports = [];
  await install({ onProgress: (progress) => reports.push(progress) });
  const steps = reports.map(({ step }) => step);
  expect(steps.filter((step, n) => step !== steps[n - 1])).toEqual(['downloading', 'verifying', 'unpacking']);
  const fractions = reports.filter(({ step }) => step === 'downloading').map(({ fraction }) => fraction);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect(fractions).toEqual(expect.arrayContaining([0, ARCHIVE.length / (ARCHIVE.length + EMBEDDER.length), 1]));
  await expectInstalled(dataDir);
  expect(readdirSync(modelsPath(dataDir, 'downloads'))).toEqual([]);
});

test('a cancel in the second file loses neither', async () => {
  const { dataDir, install, asked, state } = await prepare((request, response, count) =>
    sendFile(request, response, count === 1 && 10_000),
  );
  const cancel = new AbortController();
  const reached = (ARCHIVE.length + 9999) / (ARCHIVE.length + EMBEDDER.length);
  const onProgress = ({ fraction }) => fraction > reached && cancel.abort();
  await expect(install({ signal: cancel.signal, onProgress })).rejects.toThrow('aborted');
  expect(await state()).toBe('partly-downloaded');
  await install();
  expect(asked()).toEqual(['/archive whole', '/embedder whole', '/embedder bytes=10000-']);
  await expectInstalled(dataDir);
});

test.for(Object.keys(SERVED))('if %s is wrong, nothing is installed and only it is fetched again', async (wrong) => {
  const { dataDir, url, install, asked, state } = await prepare((request, response, count) =>
    count < 2 && request.url === wrong ? response.end(SERVED[wrong].toReversed()) : sendFile(request, response),
  );
  await expect(install()).rejects.toThrow(`was deleted. ${url}${wrong} has`);
  expect([await state(), existsSync(installedPath(dataDir))]).toEqual(['partly-downloaded', false]);
  await install();
  expect(asked().slice(2)).toEqual([`${wrong} whole`]);
  await expectInstalled(dataDir);
});

test('a failed download names every file to fetch by hand, and what came of it can be removed', async () => {
  const { dataDir, url, install, state } = await prepare((request, response, count) =>
    count === 0 ? sendFile(request, response) : response.writeHead(404).end(),
  );
  await expect(install()).rejects.toThrow(
    `fetch ${url}/archive and ${url}/embedder elsewhere and run "subrosa models install pair --from FOLDER"`,
  );
  for (const name of ['pair_1', 'pair-2']) writeFileSync(modelsPath(dataDir, 'downloads', name), 'Begun');
  await removeDownloads(dataDir, 'pair');
  expect([await state(), readdirSync(modelsPath(dataDir, 'downloads'))]).toEqual(['available', ['pair-2']]);
});

test('with no network, the files are found in a folder under any names', async () => {
  const { dataDir, url, install, asked } = await prepare(() => {});
  const from = scratchFolder();
  mkdirSync(join(from, 'a folder'));
  writeFileSync(join(from, 'archive (1)'), ARCHIVE);
  writeFileSync(join(from, 'embedder'), EMBEDDER.toReversed());
  await expect(install({ from: join(from, 'archive (1)') })).rejects.toThrow('Pair is 2 files. Give a folder');
  await expect(install({ from })).rejects.toThrow(`lacks the right file. ${url}/embedder has 30000 bytes`);
  writeFileSync(join(from, 'embedder (1)'), EMBEDDER);
  await install({ from });
  await expectInstalled(dataDir);
  expect([asked(), readdirSync(from).length]).toEqual([[], 4]);
});

test('the same embedding model in one archive gives the same voiceprints', async () => {
  const both = tarOf([
    { path: 's', content: SEGMENTER },
    { path: 'm', content: EMBEDDER },
  ]);
  const { dataDir, install } = await prepare(
    (_, response) => response.end(both),
    (url) => pairAt(url, { downloads: undefined, ...downloadOf(url, both, { files: { segmenter: 's', model: 'm' } }) }),
  );
  await install();
  await expectInstalled(dataDir);
});

test('the limit on unpacked bytes is for all the downloads together', async () => {
  const { install } = await prepare(
    (request, response) => sendFile(request, response),
    (url) => pairAt(url, { downloads: pairAt(url).downloads.toReversed(), unpacked_bytes: 34_999 }),
  );
  await expect(install()).rejects.toThrow('larger than the catalogue says');
});

test('the downloads must give each part once, and an error names its field', async () => {
  const { dataDir, url } = await prepare(() => {});
  const [archive, embedder] = pairAt(url).downloads;
  for (const [fields, reason] of [
    [{ downloads: [] }, 'models.0.downloads: must name exactly segmenter, model'],
    [{ downloads: [archive, embedder, embedder] }, 'must name exactly'],
    [{ downloads: [archive, { ...embedder, part: '../model' }] }, 'must name exactly'],
    [{ downloads: [{ ...archive, part: 'model' }, embedder] }, 'not both'],
    [{ downloads: [archive, { ...embedder, sha256: 'short' }] }, 'models.0.downloads.1.sha256'],
    [{ url }, 'Unrecognized key: "url"'],
  ]) {
    writeCatalogue(dataDir, { models: [pairAt(url, fields)] });
    await expect(readCatalogue(dataDir)).rejects.toThrow(reason);
  }
});

test.for(PUBLISHED)('the published $id has each part of its family', ({ family, downloads }) => {
  expect(downloads.flatMap(partsOf).sort()).toEqual(FAMILY_PARTS[family].toSorted());
});
