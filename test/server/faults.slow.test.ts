import { spawnSync } from 'node:child_process';
import { cpSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { distPath, packagePath } from '../../src/package-files.ts';
import { BUILT_IN_MODEL_FILES } from '../../src/speech/models/built-in-files.ts';
import { textOf } from '../speech/support.ts';
import { stoppedServer } from '../support/lifetimes.ts';
import { describeWith } from '../support/programs.ts';
import { ON_POSTGRES, temporaryFolder } from '../support/server.ts';
import { SECOND, sentencePcm } from '../support/spoken.ts';

const sentence = sentencePcm();

async function mondaysIn(owner, id) {
  return textOf(await owner.transcript(id)).match(/monday/gi)?.length;
}

test('when the model fails, the user is told, audio is still stored and plays, and Retry works', async () => {
  // An installation of its own, whose recogniser is damaged.
  const root = temporaryFolder();
  onTestFinished(() => rmSync(root, { recursive: true }));
  cpSync(distPath(), join(root, 'dist'), { recursive: true });
  for (const name of ['package.json', 'node_modules', 'scripts']) symlinkSync(packagePath(name), join(root, name));
  const damaged = BUILT_IN_MODEL_FILES.encoder.replace(distPath(), join(root, 'dist'));
  writeFileSync(damaged, 'not a model');
  const server = await stoppedServer();
  server.launcher = [process.execPath, join(root, 'dist', 'cli', 'subrosa.js')];
  const owner = await (await server.start()).setUp();

  const id = await owner.createRecording();
  await owner.putPiece(id, 0, sentence, 'mic');
  await expect
    .poll(() => owner.recording(id))
    .toMatchObject({ status: 'recording', error: expect.stringMatching(/speech (model|process)/) });
  expect((await owner.putPiece(id, 4 * SECOND, sentence, 'mic')).status).toBe(200);
  await owner.post(`/recordings/${id}/finish`, { lengths: { mic: 8 * SECOND } });
  expect(await owner.processed(id)).toMatchObject({ status: 'failed', has_audio: true });
  expect((await owner.samples(id, 'mic')).equals(Buffer.concat([sentence, sentence]))).toBe(true);

  cpSync(BUILT_IN_MODEL_FILES.encoder, damaged);
  await owner.post(`/recordings/${id}/retry`);
  expect(await owner.processed(id)).toMatchObject({ status: 'ready', error: null });
  expect(await mondaysIn(owner, id)).toBe(2);
});

const canMount = spawnSync('unshare', ['-rm', 'true']).status === 0;

describeWith('unshare, with user namespaces', canMount, 'a full disk', () => {
  // With PostgreSQL and S3 the server stores nothing on its own disk.
  test.skipIf(ON_POSTGRES)(
    'audio is refused with the cause, what is stored plays, and the upload goes on once there is room',
    async () => {
      // The data folder is a small file system that only the server sees, and that goes when it does.
      const server = await stoppedServer({ SUBROSA_TLS: 'off' });
      const mountAndRun = 'mount -t tmpfs -o size=80m tmpfs "$SUBROSA_DATA_DIR" && exec "$@"';
      server.launcher = ['unshare', '-rm', 'sh', '-c', mountAndRun, 'sh', ...server.launcher];
      const owner = await (await server.start()).setUp();
      const filler = join('/proc', String(server.process.pid), 'root', server.dataDir, 'filler');
      const id = await owner.createRecording();
      await owner.putPiece(id, 0, sentence, 'mic');
      await expect.poll(() => mondaysIn(owner, id)).toBe(1);

      const refusal = { status: 507, body: { code: 'disk_full', detail: expect.stringContaining('disk is full') } };
      writeFileSync(filler, Buffer.alloc(30 * 1024 ** 2));
      expect(await owner.putPiece(id, 4 * SECOND, sentence, 'mic')).toMatchObject(refusal);
      expect(await (await server.client().signIn(owner.credentials)).status()).toBe(200);
      expect(() => writeFileSync(filler, Buffer.alloc(80 * 1024 ** 2))).toThrow('ENOSPC');
      expect(await owner.putPiece(id, 4 * SECOND, sentence, 'mic')).toMatchObject(refusal);
      expect((await owner.samples(id, 'mic')).equals(sentence)).toBe(true);

      rmSync(filler);
      expect((await owner.putPiece(id, 4 * SECOND, sentence, 'mic')).status).toBe(200);
      expect((await owner.samples(id, 'mic')).equals(Buffer.concat([sentence, sentence]))).toBe(true);
      await owner.post(`/recordings/${id}/finish`, { lengths: { mic: 8 * SECOND } });
      expect((await owner.processed(id)).status).toBe('ready');
      expect(await mondaysIn(owner, id)).toBe(2);
    },
  );
});
