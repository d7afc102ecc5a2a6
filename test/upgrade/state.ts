import { createHash } from 'node:crypto';
import { packagePath } from '../../src/package-files.ts';

/** One folder for each released version of the database. */
export const RELEASED = packagePath('test', 'upgrade', 'released');

/** All that a user can read of their finished meetings. */
export async function describeMeetings(client) {
  const { items } = (await client.get('/recordings')).body;
  const describe = async (recording) => ({
    recording,
    transcript: await client.transcript(recording.id),
    notes: (await client.get(`/recordings/${recording.id}/live-notes`)).body,
    audio: createHash('sha256')
      .update((await client.get(`/recordings/${recording.id}/audio`)).bytes)
      .digest('hex'),
  });
  return Promise.all(items.filter(({ status }) => status === 'ready').map(describe));
}
