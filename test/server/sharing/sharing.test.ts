import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { fixture, slowRequest } from '../../support/client.ts';
import { sharedServer } from '../../support/lifetimes.ts';
import { allRoutes, pathOf, statusOf } from '../../support/routes.ts';
import { STORY, step } from '../../support/step.ts';

const shared = sharedServer();
const DAY_MS = 24 * 60 * 60 * 1000;
const meetingRoutes = (await allRoutes()).filter(({ url }) => url.includes('/recordings/:id'));
let owner;
let guest;
let id;

const share = (role) => owner.post(`/recordings/${id}/shares`, { username: guest.user.username.toUpperCase(), role });
const unshare = () => owner.delete(`/recordings/${id}/shares/${guest.user.id}`);
const listed = async (client, query = 'scope=all') =>
  (await client.get(`/recordings?${query}`)).body.items.map((one) => one.id);
const importSentence = async () => (await owner.processed(await owner.upload(fixture('sentence.wav')))).id;

async function expectUnreadable(client, routes = meetingRoutes) {
  for (const route of routes) expect(await statusOf(client, route.method, pathOf(route, { id })), route.url).toBe(404);
  expect(await listed(client)).not.toContain(id);
  expect(await client.search('monday')).toEqual([]);
  expect((await client.get('/tags')).body.items).toEqual([]);
}

beforeAll(async () => {
  ({ owner } = shared);
  guest = await owner.addUser();
  id = await importSentence();
});

test('A3 L3 a meeting is tagged, shared, taken back, binned and erased', STORY, async () => {
  await step('tags and the date are stored, and filter and order the list', async () => {
    const later = await owner.createRecording();
    const tags = ['Büro', ' büro ', '会议'];
    expect((await owner.patch(`/recordings/${id}`, { tags, held_at: '2090-01-01T10:00:00+02:00' })).body).toMatchObject(
      {
        tags: ['büro', '会议'],
        held_at: '2090-01-01T08:00:00.000Z',
      },
    );
    expect(await listed(owner)).toEqual([id, later]);
    expect(await listed(owner, `tag=${encodeURIComponent('BÜRO')}`)).toEqual([id]);
    for (const held_at of ['yesterday', '9999-12-31T23:59:59-05:00']) {
      expect((await owner.patch(`/recordings/${id}`, { held_at })).status).toBe(400);
    }
    const stale = [
      await owner.patch(`/recordings/${id}`, { tags: ['other'], previous: { tags: [] } }),
      await owner.patch(`/recordings/${id}`, { title: 'New', previous: { title: 'Old' } }),
      await owner.patch(`/recordings/${id}/speakers/0`, { name: 'New', previous: 'Old' }),
    ];
    expect(stale.map(({ body }) => body.code)).toEqual(Array(3).fill('edit_conflict'));
    await owner.delete(`/recordings/${later}`);
  });

  for (const [role, opened] of [
    ['viewer', ['recording-viewer']],
    ['editor', ['recording-viewer', 'recording-editor']],
  ]) {
    await step(`a share as ${role} opens its routes and no others`, async () => {
      expect((await share(role)).body.items).toEqual([{ user_id: guest.user.id, username: guest.user.username, role }]);
      for (const route of meetingRoutes) {
        const { status, body } = await guest.send(route.method, pathOf(route, { id }));
        const isRefused = status === 403 || (status === 404 && (!body || body.detail === 'There is no such meeting.'));
        expect(isRefused, `${route.method} ${route.url}`).toBe(!opened.includes(route.access));
      }
      expect(await guest.recording(id)).toMatchObject({ role, owner: 'owner', is_shared: true });
      expect([await listed(guest), await listed(guest, ''), await listed(owner, 'scope=shared')]).toEqual([
        [id],
        [],
        [],
      ]);
      expect(await guest.search('monday')).toHaveLength(1);
    });
  }

  await step("an editor neither sees nor teaches the owner's people", async () => {
    await owner.patch(`/recordings/${id}/speakers/0`, { name: 'Ross' });
    expect((await guest.recording(id)).speakers).toMatchObject([{ name: 'Ross', person_id: null }]);
    await guest.patch(`/recordings/${id}/speakers/0`, { name: 'Someone' });
    expect([(await owner.get('/people')).body.items, (await guest.get('/people')).body.items]).toEqual([[], []]);
  });

  await step('taking a share back works at once, for an open page and a request under way too', async () => {
    const { body: events } = await guest.open('GET', '/events');
    let heard = '';
    events
      .on('error', () => {})
      .on('data', (text) => {
        heard += text;
      });
    const finish = slowRequest(guest, 'PATCH', `/recordings/${id}`, { title: 'Too late' });
    await guest.recording(id);
    await unshare();
    expect((await finish()).status).toBe(404);
    await expectUnreadable(guest);
    await expect.poll(() => heard).toContain(id);
    events.destroy();
  });

  await step('sharing is in the audit trail, and needs a real user', async () => {
    const trail = (await owner.get(`/audit?user_id=${guest.user.id}`)).body.items;
    expect(trail.filter(({ action }) => action.includes('share')).map(({ detail }) => detail)).toEqual([
      id,
      `${id} as editor`,
      `${id} as viewer`,
    ]);
    expect((await owner.post(`/recordings/${id}/shares`, { username: randomUUID(), role: 'viewer' })).status).toBe(400);
  });

  await step("a reader can leave a share, which ends nobody else's", async () => {
    const other = await owner.addUser();
    await share('editor');
    await owner.post(`/recordings/${id}/shares`, { username: other.user.username, role: 'viewer' });
    expect((await owner.delete(`/users/me/shares/${id}`)).status).toBe(404);
    expect((await other.delete(`/users/me/shares/${id}`)).status).toBe(200);
    await expectUnreadable(other);
    expect((await owner.get(`/recordings/${id}/shares`)).body.items).toMatchObject([{ user_id: guest.user.id }]);
  });

  await step('a meeting in the bin is hidden from everyone, and comes back whole', async () => {
    await share('editor');
    const before = await guest.transcript(id);
    await owner.post(`/recordings/${id}/bin`);
    await expectUnreadable(guest);
    await expectUnreadable(
      owner,
      meetingRoutes.filter(({ access }) => !/keeper|uploader/.test(access)),
    );
    expect([await listed(owner, 'scope=bin'), await listed(guest, 'scope=bin')]).toEqual([[id], []]);
    await guest.delete('/bin');
    await owner.post(`/recordings/${id}/restore`);
    expect(await guest.transcript(id)).toEqual(before);
    expect(await owner.search('monday')).toHaveLength(1);
  });

  await step("the rule for old audio takes only its user's old audio, and leaves the text", async () => {
    const fresh = await importSentence();
    shared.server.sql('update recordings set created_at = ? where id = ?', Date.now() - 31 * DAY_MS, id);
    await guest.put('/users/me/audio-rule', { days: 1 });
    await owner.put('/users/me/audio-rule', { days: 32 });
    expect(await owner.recording(id)).toMatchObject({ has_audio: true });
    await owner.put('/users/me/audio-rule', { days: 30 });
    expect(await owner.recording(id)).toMatchObject({ has_audio: false, is_text_only: true, status: 'ready' });
    await expect.poll(() => shared.server.files('audio')).toHaveLength(1);
    const audioStatus = async (meeting) => (await owner.get(`/recordings/${meeting}/audio`)).status;
    expect([await audioStatus(id), await audioStatus(fresh)]).toEqual([404, 200]);
    expect((await owner.post(`/recordings/${id}/reprocess`)).status).toBe(409);
    expect(await owner.search('monday')).toHaveLength(2);
  });

  await step('emptying the bin leaves no audio, and no word in any file', async () => {
    const { server } = shared;
    expect(server.stores('onday')).toBe(true);
    for (const meeting of await listed(owner)) await owner.post(`/recordings/${meeting}/bin`);
    await owner.delete('/bin');
    expect(await listed(owner, 'scope=bin')).toEqual([]);
    await expect.poll(() => server.files('audio')).toEqual([]);
    expect(server.stores('onday')).toBe(false);
    // The log would still hold the pages as they were.
    await expect.poll(() => server.files('subrosa.db-wal').filter((path) => readFileSync(path).length > 0)).toEqual([]);
  });
});
