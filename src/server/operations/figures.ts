import { statfs } from 'node:fs/promises';
import type { Overview } from '../../protocol/operations.ts';
import { newLeaseEnd } from '../platform/jobs.ts';
import type { Database } from '../platform/tables.ts';

export async function queueFigures(db: Database): Promise<Overview['queue']> {
  const now = Date.now();
  const rows = await db
    .selectFrom('jobs')
    .select(({ fn, eb, and }) => [
      'kind',
      fn.countAll().as('jobs'),
      fn.countAll().filterWhere('leased_until', '<=', now).as('waiting'),
      fn
        .countAll()
        // A job that failed keeps its lease, but for longer than a running one ever has it.
        .filterWhere(
          and([
            eb('lease', 'is not', null),
            eb('leased_until', '>', now),
            eb('leased_until', '<=', newLeaseEnd(db) + 1000),
          ]),
        )
        .as('running'),
    ])
    .groupBy('kind')
    .orderBy('kind')
    .execute();
  return rows.map((row) => {
    const [running, waiting] = [Number(row.running), Number(row.waiting)];
    return { kind: row.kind, running, waiting, scheduled: Number(row.jobs) - running - waiting };
  });
}

/** Uploads and kept copies, the bin's too, before encryption. The largest comes first. */
export async function storageByUser(db: Database): Promise<Overview['storage']> {
  const rows = await db
    .selectFrom('users')
    .select(({ selectFrom }) => {
      const own = selectFrom('recordings').whereRef('owner_id', '=', 'users.id');
      return [
        'id',
        'username',
        own.select(({ fn }) => fn.countAll().as('count')).as('meetings'),
        own.select(({ fn }) => fn.sum('audio_size').as('bytes')).as('mixes'),
        own
          .innerJoin('tracks', 'tracks.recording_id', 'recordings.id')
          .select(({ fn }) => fn.sum('tracks.audio_size').as('bytes'))
          .as('tracks'),
        own
          .innerJoin('pieces', 'pieces.recording_id', 'recordings.id')
          .select(({ fn, eb, ref }) => fn.sum(eb('pieces.end', '-', ref('pieces.start'))).as('bytes'))
          .as('uploads'),
      ];
    })
    .orderBy('username_key')
    .execute();
  return rows
    .map(({ id, username, meetings, mixes, tracks, uploads }) => ({
      user_id: id,
      username,
      meetings: Number(meetings),
      audio_bytes: Number(mixes) + Number(tracks) + Number(uploads),
    }))
    .sort((a, b) => b.audio_bytes - a.audio_bytes);
}

export async function meetingsByStatus(db: Database): Promise<Map<string, number>> {
  const rows = await db
    .selectFrom('recordings')
    .select(({ fn }) => ['status', fn.countAll().as('count')])
    .groupBy('status')
    .execute();
  return new Map(rows.map(({ status, count }) => [status, Number(count)]));
}

export async function diskFigures(folder: string): Promise<Overview['disk']> {
  const { bavail, blocks, bsize } = await statfs(folder);
  return { free_bytes: bavail * bsize, total_bytes: blocks * bsize };
}
