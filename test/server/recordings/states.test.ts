import { expect, test } from 'vitest';
import { insertUser } from '../../../src/server/accounts/users.ts';
import { createRecording } from '../../../src/server/library/create.ts';
import { write } from '../../../src/server/platform/transactions.ts';
import { reloadRecording } from '../../../src/server/recordings/queries.ts';
import { transition } from '../../../src/server/recordings/states.ts';
import { withServices } from '../../support/services.ts';

test('a meeting follows the table, and a step that it lacks changes nothing', () =>
  withServices(async (services) => {
    const { db } = services;
    const user = await write(db, [], (tx) => insertUser(tx, { username: 'ana', password_hash: '', role: 'owner' }));
    const meeting = await createRecording(services, user.id, { title: 'Before' });
    const step = (event, title = event) => write(db, [], (tx) => transition(tx, meeting, event, { title }));

    await expect(step('transcribed')).rejects.toThrow('does not allow transcribed');
    expect(await reloadRecording(db, meeting)).toMatchObject({ status: 'recording', title: 'Before' });

    const statuses = [];
    for (const event of ['queued', 'job_started', 'job_failed', 'queued', 'job_started', 'transcribed']) {
      statuses.push((await step(event)).status);
    }
    expect(statuses).toEqual(['queued', 'processing', 'failed', 'queued', 'processing', 'ready']);
  }));
