import { audioRuleSchema, tagListSchema } from '../../protocol/library.ts';
import { recordingSchema } from '../../protocol/recordings.ts';
import { actorOf } from '../access/actor.ts';
import { asCaller, callerOf, recordingOf } from '../access/caller.ts';
import { DONE, doneSchema } from '../http/done.ts';
import type { App } from '../http/types.ts';
import { audit } from '../platform/audit-trail.ts';
import { accountLock } from '../platform/locks.ts';
import { recordingParams } from '../recordings/params.ts';
import { presentRecording } from '../recordings/present.ts';
import { listTags } from '../recordings/tags.ts';
import type { Services } from '../services.ts';
import { emptyBin, setBinned } from './bin.ts';
import { deleteOldAudio } from './old-audio.ts';

const config = { access: 'user' } as const;
const BIN_STEPS = [
  { step: 'bin', summary: 'Move a meeting to the bin, where nobody can read it' },
  { step: 'restore', summary: 'Take a meeting out of the bin' },
];

export function organisingRoutes(app: App, services: Services): void {
  const { db } = services;

  app.get(
    '/tags',
    { config, schema: { summary: 'The tags of the meetings that you can read', response: { 200: tagListSchema } } },
    async (request) => ({ items: await listTags(db, callerOf(request).user.id) }),
  );

  for (const { step, summary } of BIN_STEPS) {
    app.post(
      `/recordings/:id/${step}`,
      {
        config: { access: 'recording-keeper' },
        schema: { summary, params: recordingParams, response: { 200: recordingSchema } },
      },
      async (request) => {
        await setBinned(services, recordingOf(request), step === 'bin', actorOf(request));
        return presentRecording(db, request);
      },
    );
  }

  app.delete(
    '/bin',
    { config, schema: { summary: 'Delete the meetings in your bin for good', response: { 200: doneSchema } } },
    (request) => emptyBin(services, callerOf(request).user.id, actorOf(request)).then(() => DONE),
  );

  app.get(
    '/users/me/audio-rule',
    { config, schema: { summary: 'How long your audio is kept', response: { 200: audioRuleSchema } } },
    async (request) => ({ days: callerOf(request).user.audio_days }),
  );

  app.put(
    '/users/me/audio-rule',
    {
      config,
      schema: {
        summary: 'Set how long your audio is kept. Older audio is deleted at once',
        body: audioRuleSchema,
        response: { 200: audioRuleSchema },
      },
    },
    async (request) => {
      const { days } = request.body;
      await asCaller(db, request, [accountLock(callerOf(request).user.id)], async (tx, { id }) => {
        await tx.updateTable('users').set({ audio_days: days }).where('id', '=', id).execute();
        await audit(tx, actorOf(request), 'audio_rule_changed', { detail: days ? `${days} days` : 'off' });
      });
      await deleteOldAudio(services);
      return { days };
    },
  );
}
