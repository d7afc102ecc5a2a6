import { spawn } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { distPath, packagePath } from '../../../src/package-files.ts';
import { sizeOf } from '../../../src/server/models/download.ts';
import { downloadPath } from '../../../src/server/models/list.ts';
import { planModels } from '../../../src/server/models/plan.ts';
import { fixture } from '../../support/client.ts';
import { sharedServer } from '../../support/lifetimes.ts';
import { outcomeOf } from '../../support/processes.ts';
import { STORY, step } from '../../support/step.ts';
import { moonshineArchive } from './moonshine-archive.ts';
import { entryFor, scratchFolder, sendRange, serve, writeCatalogue } from './support.ts';

const SENTENCE = packagePath('test', 'fixtures', 'sentence.wav');
const files = { encoder: 'encoder', decoder: 'decoder', tokens: 'tokens' };
const archive = moonshineArchive();
const shared = sharedServer();

function subrosa(dataDir, ...args) {
  return spawn(process.execPath, [distPath('cli', 'subrosa.js'), ...args], { env: { SUBROSA_DATA_DIR: dataDir } });
}

async function settled(owner) {
  const read = async () => (await owner.get('/models')).body;
  await expect.poll(async () => (await read()).task?.error, { interval: 250 }).not.toBeNull();
  const { items, task } = await read();
  return { error: task?.error, active: items.filter(({ is_active }) => is_active).map(({ id }) => id) };
}

test('models are installed, refused and chosen, by an admin and from a shell', STORY, async () => {
  await step('an installation that is killed is carried on by the next, and new meetings use the model', async () => {
    const { owner, server } = shared;
    const { url, requests } = await serve((request, response, count) =>
      sendRange(request, response, archive, count === 0 && 1_000_000),
    );
    const entry = entryFor(archive, { id: 'copy', family: 'moonshine', language: 'en', url, files });
    writeCatalogue(server.dataDir, { models: [entry] });
    const shell = subrosa(server.dataDir, 'models', 'install', 'copy');
    await expect.poll(() => sizeOf(downloadPath(server.dataDir, 'copy'))).toBe(1_000_000);

    expect((await owner.post('/models/copy/install')).status).toBe(202);
    expect((await owner.post('/models/copy/install')).status).toBe(409);
    expect((await owner.get('/models')).body.task).toMatchObject({ model_id: 'copy', step: 'waiting' });
    expect(requests).toHaveLength(1);
    shell.kill('SIGKILL');

    expect(await settled(owner)).toEqual({ error: undefined, active: ['built-in-voices', 'copy'] });
    expect(requests.map(({ headers }) => headers.range)).toEqual([undefined, 'bytes=1000000-']);
    const id = await owner.upload(fixture('sentence.wav'));
    expect(await owner.processed(id)).toMatchObject({ status: 'ready', model: 'copy', language: 'en' });
    expect(await owner.search('monday')).toHaveLength(1);
    expect((await owner.delete('/models/copy')).body.detail).toContain('is in use');
  });

  await step('a model that fails its self-test leaves the old one in use', async () => {
    const { owner, server } = shared;
    const broken = Buffer.from('This is no model.');
    const { url } = await serve((_, response) => response.end(broken));
    writeCatalogue(server.dataDir, { models: [entryFor(broken, { id: 'broken', url })] });
    await owner.post('/models/broken/install');
    expect(await settled(owner)).toEqual({
      error: expect.stringContaining('broken failed its self-test'),
      active: ['built-in-voices', 'copy'],
    });
    expect((await owner.delete('/models/broken')).status).toBe(200);
    expect(server.files('models/installed/broken')).toEqual([]);
  });

  await step('the shell transcribes with the model in use, and a running server sees the shell’s choice', async () => {
    const { owner, server } = shared;
    writeFileSync(join(server.dataDir, 'models', 'installed', 'copy', 'encoder.onnx'), 'Damaged');
    expect(await server.command(['transcribe', SENTENCE])).toMatchObject({ code: 1, stdout: '' });
    expect((await server.command(['models', 'use', 'moonshine-tiny'])).stdout).toBe('Moonshine tiny is now in use.\n');
    expect((await owner.get('/transcription')).body.model).toBe('moonshine-tiny');
    const { items } = (await owner.get('/audit')).body;
    expect(items.slice(0, 5).map(({ action, actor }) => `${action} ${actor}`)).toEqual([
      'model_activated null',
      'model_removed owner',
      'model_installed owner',
      'model_activated owner',
      'model_installed owner',
    ]);
  });
});

test('listing and transcribing need no data folder, and make none', async () => {
  const dataDir = join(scratchFolder(), 'absent');
  expect((await outcomeOf(subrosa(dataDir, 'models', 'list'))).stdout).toMatch(/moonshine-tiny +recogniser +active/);
  expect((await outcomeOf(subrosa(dataDir, 'transcribe', SENTENCE))).stdout).toMatch(/monday/i);
  expect(existsSync(dataDir)).toBe(false);
});

test('the plan is Parakeet where its languages and the machine allow, and else the Whisper that fits', async () => {
  const GIB = 1024 ** 3;
  async function planFor(languages, machine) {
    const roomy = { cores: 4, memoryBytes: 8 * GIB, freeDiskBytes: 8 * GIB };
    const { words, fallback } = await planModels(scratchFolder(), languages, { ...roomy, ...machine });
    return [words.id, fallback?.id];
  }
  expect(await planFor(['en', 'uk'])).toEqual(['parakeet-tdt-0.6b-v3', 'whisper-small']);
  expect(await planFor(['en', 'ja'])).toEqual(['whisper-small', undefined]);
  expect(await planFor(['en'], { memoryBytes: 2.5 * GIB })).toEqual(['whisper-small', undefined]);
  expect(await planFor(['en'], { freeDiskBytes: 0.7 * GIB })).toEqual(['whisper-base', undefined]);
  expect(await planFor(['ja'], { cores: 1 })).toEqual(['whisper-base', undefined]);
});
