import { expect, test } from 'vitest';
import { ownServer } from '../../support/lifetimes.ts';
import { ON_POSTGRES } from '../../support/server.ts';

function longVtt(cues) {
  const time = (seconds) => new Date(seconds * 1000).toISOString().slice(11, 23);
  const cue = (_, n) => `${time(n)} --> ${time(n + 1)}\n<v ${n % 2 ? 'Ana' : 'Ben'}>Remark number${n} about pelicans.`;
  return Buffer.from(['WEBVTT', ...Array.from({ length: cues }, cue)].join('\n\n'));
}

test.for(['import', 'erasure'])(
  'a crash during a long %s shows no half of a meeting, and leaves none',
  async (what) => {
    const server = await ownServer();
    const owner = await server.setUp();
    // PostgreSQL erases far quicker.
    const CUES = what === 'import' || ON_POSTGRES ? 30_000 : 6000;
    const stored = () => server.sql('select count(*) as count from segments')[0].count;
    const importing = owner.importFile(longVtt(CUES), 'long.vtt');
    const cutOff = what === 'import' ? importing : owner.delete(`/recordings/${(await importing).body.id}`);
    const ended = cutOff.catch(() => 'cut off');
    await expect.poll(() => stored() > 0 && stored() < CUES, { interval: 5 }).toBe(true);
    await server.restart({}, 'SIGKILL');
    expect(await ended).toBe('cut off');

    const [{ id }] = server.sql('select id from recordings');
    for (const path of ['/recordings', '/recordings?scope=bin', '/people', '/search?q=pelicans']) {
      expect((await owner.get(path)).body.items, path).toEqual([]);
    }
    for (const path of [`/recordings/${id}/restore`, `/recordings/${id}/finish`]) {
      expect((await owner.post(path, { lengths: {} })).status, path).toBe(404);
    }
    // Spares the test the wait until the dead process is given up.
    server.sql("update jobs set leased_until = 0 where kind = 'erase-meeting' and lease is null");
    await expect.poll(() => server.sql('select id from recordings'), { timeout: 100_000 }).toEqual([]);
    await expect.poll(() => server.sql('select kind from jobs')).toEqual([]);
    await expect.poll(() => server.stores('pelicans')).toBe(false);
  },
);
