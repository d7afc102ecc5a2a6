import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fixture } from '../../support/client.ts';
import { unlessGone } from '../../support/files.ts';
import { stoppedServer } from '../../support/lifetimes.ts';
import { sentencePcm } from '../../support/spoken.ts';

const KEY = 'the key that only the operator knows';

test('no audio or text reaches the disk unencrypted, at any step', async () => {
  const server = await stoppedServer({ DATA_ENCRYPTION_KEY: KEY, SUBROSA_LOG_LEVEL: 'trace' });
  // So that temporary files are searched too.
  for (const name of ['TMPDIR', 'SQLITE_TMPDIR', 'HOME']) server.settings[name] = join(server.dataDir, 'tmp');
  mkdirSync(server.settings.TMPDIR);
  const owner = await (await server.start()).setUp();
  const [pcm, opus] = [sentencePcm(), fixture('dialogue.opus')];
  const samples = [pcm.subarray(32_000, 32_032), opus.subarray(5000, 5032)];
  const plaintexts = [...samples, 'OpusHead', 'SQLite format', 'Monday', 'kitchen', 'Secret merger', KEY];
  const found = new Set();
  const search = () => {
    for (const path of new Set([...server.files(), ...server.files('audio')])) {
      const bytes = unlessGone(() => readFileSync(path), Buffer.alloc(0));
      if (plaintexts.some((plain) => bytes.includes(plain))) found.add(path);
    }
  };
  const searching = setInterval(search, 100);
  try {
    await owner.putPiece(await owner.createRecording({ title: 'Secret merger' }), 0, opus.subarray(0, 10_000));
    const live = await owner.createRecording();
    await owner.putPiece(live, 0, pcm, 'mic');
    await expect.poll(async () => JSON.stringify(await owner.transcript(live))).toContain('Monday');
    const { id } = await owner.processed((await owner.importFile(opus, 'talk.opus')).body.id);
    await owner.get(`/recordings/${id}/export?format=docx`);
  } finally {
    clearInterval(searching);
  }
  await server.kill('SIGKILL');
  search();
  expect(server.files('audio')).not.toEqual([]);
  expect([...found]).toEqual([]);
  expect(server.stores('kitchen')).toBe(true);
  expect([server.output.includes(KEY), existsSync(join(server.dataDir, '.data_key'))]).toEqual([false, false]);
});

test('a wrong or missing key stops start-up and changes nothing; the key moves from its file to the setting', async () => {
  const server = await (await stoppedServer()).start();
  const owner = await server.setUp();
  const id = await owner.createRecording();
  await owner.putPiece(id, 0, sentencePcm(), 'mic');
  await server.kill();
  const path = join(server.dataDir, '.data_key');
  const contents = () => server.files().map((file) => [file, readFileSync(file, 'base64')]);
  async function expectRefusal(DATA_ENCRYPTION_KEY, message) {
    const before = contents();
    await expect(server.restart({ DATA_ENCRYPTION_KEY })).rejects.toThrow(message);
    expect(contents()).toEqual(before);
  }

  await expectRefusal(KEY, /^Exit 1: subrosa: DATA_ENCRYPTION_KEY does not unlock .*Nothing was changed.\n$/);
  renameSync(path, `${path}.away`);
  await expectRefusal(undefined, /DATA_ENCRYPTION_KEY is not set and .*\.data_key is missing/);
  await server.restart({ DATA_ENCRYPTION_KEY: readFileSync(`${path}.away`, 'utf8') });
  expect((await owner.samples(id, 'mic')).equals(sentencePcm())).toBe(true);

  const upload = await owner.createRecording();
  const before = server.files('audio');
  await owner.putPiece(upload, 0, fixture('sentence.wav'));
  const blob = server.files('audio').find((file) => !before.includes(file));
  writeFileSync(blob, readFileSync(blob).subarray(0, -1));
  await owner.post(`/recordings/${upload}/finish`, { lengths: { file: fixture('sentence.wav').length } });
  expect(await owner.processed(upload)).toMatchObject({ status: 'failed', error_code: 'damaged_audio' });
});
