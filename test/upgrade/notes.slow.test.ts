import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parseTarGzip } from 'nanotar';
import { expect, test } from 'vitest';
import { insertMeeting } from '../../tools/bench/made-up-meeting.ts';
import { stoppedServer } from '../support/lifetimes.ts';
import { THREE_SUBJECTS } from '../support/long-meeting.ts';
import { OWNER } from '../support/server.ts';
import { RELEASED } from './state.ts';

const UNTIDY = 'Um, so we, uh, we need to to do the thing.';

test('earlier meetings get chapters and a gist, and their lines stay as they were stored', async () => {
  const server = await stoppedServer();
  for (const { name, data } of await parseTarGzip(readFileSync(join(RELEASED, 'schema-13', 'data.tar.gz')))) {
    mkdirSync(dirname(join(server.dataDir, name)), { recursive: true, mode: 0o700 });
    writeFileSync(join(server.dataDir, name), data ?? '', { mode: 0o600 });
  }
  // The released meetings are too short for chapters, and have no fillers.
  const long = insertMeeting(server.dataDir, OWNER.username, 'Long', [['Ada', UNTIDY], ...THREE_SUBJECTS]);
  const unnoted = insertMeeting(server.dataDir, OWNER.username, 'Unnoted', THREE_SUBJECTS);
  server.sql('insert into notes (recording_id, may_use_model, is_steered, revision) values (?, 1, 0, -1)', long);
  server.sql(
    `insert into note_lines (id, recording_id, kind, text, start, first_text, first_start, origin)
     values (?, ?, 'action', ?, 0, ?, 0, 'picked')`,
    ...[long, long, UNTIDY, UNTIDY],
  );
  const stored = server.sql('select recording_id, id, kind, text, start from note_lines order by start, id');
  expect(stored.length).toBeGreaterThan(1);

  await server.start();
  const owner = await server.client().signIn(OWNER);
  await expect.poll(() => server.sql("select subject from jobs where kind = 'write-notes'")).toEqual([]);
  for (const { id } of (await owner.get('/recordings')).body.items) {
    const lines = stored.filter(({ recording_id }) => recording_id === id).map(({ recording_id: _, ...line }) => line);
    expect((await owner.get(`/recordings/${id}/notes`)).body).toMatchObject({ lines, suggestions: [] });
  }
  for (const [id, status] of [
    [long, 'ready'],
    [unnoted, 'none'],
  ]) {
    const notes = (await owner.get(`/recordings/${id}/notes`)).body;
    expect([notes.status, notes.chapters.length > 1]).toEqual([status, true]);
    expect((await owner.recording(id)).gist).toEqual(expect.any(String));
  }
});
