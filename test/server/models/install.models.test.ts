import { readFileSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { installedPath } from '../../../src/server/models/folder.ts';
import { SAMPLE_MEETING } from '../../../src/speech/models/sample.ts';
import { ownServer } from '../../support/lifetimes.ts';
import { describeWithModels, serverWithModels, testModels } from '../../support/test-models.ts';
import { downloadOf, sendRange, serve, sha256Of, tarOf, writeCatalogue } from './support.ts';

describeWithModels('the neural speaker models', () => {
  test('an admin installs them from a mirror, and they tell the sample’s three people apart', async () => {
    const { voice } = await testModels();
    const embedder = readFileSync(voice.path);
    const archive = tarOf([{ path: 'segmentation/model.onnx', content: readFileSync(voice.segmenter) }]);
    const { url } = await serve((request, response) =>
      sendRange(request, response, request.url === '/archive' ? archive : embedder),
    );
    const server = await ownServer();
    const owner = await server.setUp();
    const downloads = [
      downloadOf(`${url}/archive`, archive, { files: { segmenter: 'model.onnx' } }),
      downloadOf(`${url}/embedder`, embedder, { part: 'model' }),
    ];
    writeCatalogue(server.dataDir, {
      models: [{ id: 'copy', name: 'Copy', family: 'pyannote-campplus', unpacked_bytes: 35_000_000, downloads }],
    });

    expect((await owner.post('/models/copy/install')).status).toBe(202);
    const list = async () => (await owner.get('/models')).body;
    await expect.poll(async () => (await list()).task?.error, { interval: 250 }).not.toBeNull();
    const { task, items } = await list();
    expect(task).toBeNull();
    expect(items.find(({ id }) => id === 'copy')).toMatchObject({ kind: 'voice', is_active: true });

    const id = await owner.upload(readFileSync(SAMPLE_MEETING));
    expect(await owner.processed(id)).toMatchObject({ status: 'ready' });
    const { segments } = (await owner.get(`/recordings/${id}/transcript`)).body;
    expect(new Set(segments.map(({ speaker }) => speaker)).size).toBe(3);
    expect(server.sql('select voice_model from recordings')).toEqual([
      { voice_model: `campplus:${sha256Of(embedder).slice(0, 12)}` },
    ]);
  });

  test('the doctor reports a lost segmenter', async () => {
    const server = await serverWithModels();
    expect((await server.command(['doctor'])).stdout).toContain('the files of neural-voices are there.\n');
    rmSync(installedPath(server.dataDir, 'neural-voices', 'segmenter.onnx'));
    expect((await server.command(['doctor'])).stdout).toContain('segmenter.onnx is missing');
  });
});
