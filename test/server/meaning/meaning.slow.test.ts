import { join } from 'node:path';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { createLogger } from '../../../src/logging/logger.ts';
import { embedMeeting } from '../../../src/server/meaning/embed-meeting.ts';
import { findByMeaning } from '../../../src/server/meaning/find.ts';
import { queueUnembedded } from '../../../src/server/meaning/watch.ts';
import { claimJob } from '../../../src/server/platform/jobs.ts';
import { parseSettings } from '../../../src/server/platform/settings.ts';
import { openServices } from '../../../src/server/services.ts';
import { ownServer, sharedServer, stoppedServer } from '../../support/lifetimes.ts';
import { OWNER } from '../../support/server.ts';
import { writtenMeeting } from '../../support/written-meeting.ts';
import { installToy } from './toy-model.ts';

const PRICE = 'Good morning to you all. It comes to twelve euros.';
const shared = sharedServer();

async function search(client, q, filters) {
  return (await client.get(`/search?${new URLSearchParams({ by: 'meaning', q, ...filters })}`)).body.items;
}
const texts = async (...asked) => (await search(...asked)).map(({ text }) => text);
const rowsOf = (server, id) =>
  server.sql('select model, stamp, sealed from meeting_vectors where recording_id = ?', id);

beforeAll(() => installToy(shared.server));

test('a search finds the sentence by its meaning, within the filters and what the user may read', async () => {
  const { owner } = shared;
  const guest = await owner.addUser();
  const id = await writtenMeeting(owner, { held_at: '2025-03-10T10:00:00Z', tags: ['money'] }, [
    ['Ann', 'Right, let us begin, as everybody is here and we have a great deal to get through.'],
    ['Bo', PRICE],
    ['Cy', 'Yes.'],
  ]);
  await expect.poll(() => texts(owner, 'cost')).toEqual([PRICE]);
  expect(await search(owner, 'cost')).toMatchObject([
    { speaker: 'Bo', start: 10, highlights: [{ start: 25, end: 50 }] },
  ]);
  expect(await owner.search('cost')).toEqual([]);
  for (const q of ['xqzzy', 'holiday', '"cost"', '']) expect(await texts(owner, q)).toEqual([]);
  for (const filter of [{ tag: 'money' }, { person: 'Bo' }, { to: '2025-03-10' }])
    expect(await texts(owner, 'cost', filter)).toEqual([PRICE]);
  for (const filter of [{ tag: 'other' }, { person: 'Cy' }, { from: '2025-03-11' }, { within: 'titles' }])
    expect(await texts(owner, 'cost', filter)).toEqual([]);

  expect(await texts(guest, 'cost')).toEqual([]);
  const { username, id: guestId } = (await guest.get('/users/me')).body;
  await owner.post(`/recordings/${id}/shares`, { username, role: 'viewer' });
  expect(await texts(guest, 'cost')).toEqual([PRICE]);
  await owner.delete(`/recordings/${id}/shares/${guestId}`);
  expect(await texts(guest, 'cost')).toEqual([]);
});

test('words that were edited out find nothing from that moment, and the vectors are erased with the meeting', async () => {
  const { owner, server } = shared;
  const id = await writtenMeeting(owner, { title: 'Edited' }, [['Ann', 'We talked of the merger.']]);
  await expect.poll(() => texts(owner, 'secret')).toHaveLength(1);
  const [segment] = (await owner.transcript(id)).segments;
  const edits = [{ before: [segment], after: [{ ...segment, text: 'We talked of the kitten.' }] }];
  server.sql('update recordings set duration = 10 where id = ?', id);
  expect(await owner.post(`/recordings/${id}/corrections`, { edits })).toMatchObject({ status: 200 });
  expect(await texts(owner, 'secret')).toEqual([]);
  await expect.poll(() => texts(owner, 'cat')).toEqual(['We talked of the kitten.']);
  expect([await texts(owner, 'secret'), rowsOf(server, id).length]).toEqual([[], 1]);

  await owner.delete(`/recordings/${id}`);
  expect([await texts(owner, 'cat'), rowsOf(server, id)]).toEqual([[], []]);
});

test('vectors outlast a change of key and a restore, are made anew by another model, and go with it', async () => {
  const settings = { SUBROSA_BACKUP_PASSPHRASE: 'seven herons in the fog' };
  const server = await ownServer(settings);
  const id = await writtenMeeting(await server.setUp(), { title: 'Earlier' }, [['Bo', PRICE]]);
  expect((await installToy(server, 'blank')).stderr).toContain('failed its self-test');
  await installToy(server);
  await expect.poll(() => rowsOf(server, id)).toHaveLength(1);
  const [first] = rowsOf(server, id);
  // The end of the one stretch, as it is stored before it is sealed.
  expect(Buffer.from(first.sealed).includes(Buffer.from(Float64Array.of(9).buffer))).toBe(false);

  await server.kill();
  expect(await server.command(['keys', 'rotate-data'])).toMatchObject({ code: 0 });
  expect(rowsOf(server, id)[0].sealed).not.toEqual(first.sealed);
  const backup = join(server.dataDir, 'models', 'backup.age');
  await server.command(['backup', backup]);
  const restored = await stoppedServer({ ...settings, DATA_ENCRYPTION_KEY: 'another-key-'.repeat(4) });
  expect(await restored.command(['restore', backup])).toMatchObject({ code: 0 });
  const owner = await (await restored.start()).client().signIn(OWNER);
  expect(await texts(owner, 'cost')).toEqual([]);
  await installToy(restored);
  expect([await texts(owner, 'cost'), rowsOf(restored, id)[0].stamp]).toEqual([[PRICE], first.stamp]);

  await installToy(restored, 'other-toy');
  await expect.poll(() => texts(owner, 'cost')).toEqual([PRICE]);
  expect(rowsOf(restored, id).map(({ model }) => model === first.model)).toEqual([false]);
  const { items, text_models } = (await owner.get('/models')).body;
  expect(items.filter(({ kind }) => kind === 'text')).toEqual([]);
  expect(text_models.filter(({ is_active }) => is_active)).toMatchObject([{ id: 'other-toy' }]);
  await owner.delete('/models/other-toy');
  expect([await texts(owner, 'cost'), rowsOf(restored, id)]).toEqual([[], []]);
});

test('an edit has only its own stretch embedded again, and one made during the job leaves nothing stored', async () => {
  const server = await ownServer();
  const lines = Array.from({ length: 12 }, (_, n) => ['Ann', `Um, line ${n} ${'and so on '.repeat(8)}`.trim()]);
  const id = await writtenMeeting(await server.setUp(), { title: 'Long' }, lines);
  await server.kill();
  const settings = parseSettings({ ...server.settings, SUBROSA_PORT: undefined });
  const services = await openServices(settings, createLogger('silent'), 'worker');
  onTestFinished(() => services.db.destroy());
  expect(await findByMeaning(services, 'cost', [id], 5)).toBeNull();
  await installToy(server);

  function edit(text) {
    server.sql('update segments set text = ? where start = 0', text);
    server.sql('update recordings set revision = revision + 1');
  }
  async function embedded(meanwhile) {
    const given = [];
    async function embed(_, some) {
      given.push(...some);
      meanwhile?.();
      return some.map(() => new Float32Array(16).fill(0.25));
    }
    await queueUnembedded(services);
    await embedMeeting(services, { embed }, await claimJob(services.db, 'embed-meeting'), new AbortController().signal);
    return given;
  }
  await embedded(() => edit(lines[0][1]));
  expect(rowsOf(server, id)).toEqual([]);
  expect((await embedded()).map((text) => text.slice(0, 6))).toEqual(['Line 0', 'Line 3', 'Line 6', 'Line 9']);
  edit('Short.');
  expect(await findByMeaning(services, 'cost', [id], 5)).toEqual([]);
  expect(await embedded()).toEqual([expect.stringMatching(/^Short\. Line 1 .* Line 2 [a-z ]*$/)]);
  expect(await findByMeaning(services, 'cost', [id], 5)).toHaveLength(4);
});
