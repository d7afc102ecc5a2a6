import { z } from 'zod';
import { liveNoteInputSchema, liveNoteListSchema, liveNoteSchema } from '../../protocol/live-notes.ts';
import { recordingOf } from '../access/caller.ts';
import { DONE, doneSchema } from '../http/done.ts';
import type { App } from '../http/types.ts';
import { changeRecording } from '../recordings/change.ts';
import { recordingParams } from '../recordings/params.ts';
import type { Services } from '../services.ts';

const noteParams = recordingParams.extend({ note_id: z.uuid().toLowerCase() });

export function liveNoteRoutes(app: App, services: Services): void {
  app.get(
    '/recordings/:id/live-notes',
    {
      config: { access: 'recording-keeper' },
      schema: {
        summary: 'The notes typed during a meeting',
        params: recordingParams,
        response: { 200: liveNoteListSchema },
      },
    },
    async (request) => ({
      items: await services.db
        .selectFrom('live_notes')
        .selectAll()
        .where('recording_id', '=', recordingOf(request).id)
        .orderBy('at')
        .execute(),
    }),
  );

  app.put(
    '/recordings/:id/live-notes/:note_id',
    {
      config: { access: 'recording-keeper' },
      schema: {
        summary: 'Add or change a note typed during a meeting',
        description: '`note_id` is a UUID that you choose.',
        params: noteParams,
        body: liveNoteInputSchema,
        response: { 200: liveNoteSchema },
      },
    },
    async (request) => {
      const note = { id: request.params.note_id, ...request.body };
      await changeRecording(services, recordingOf(request), (tx, { id }) =>
        tx
          .insertInto('live_notes')
          .values({ recording_id: id, ...note })
          .onConflict((conflict) => conflict.columns(['recording_id', 'id']).doUpdateSet(request.body))
          .execute(),
      );
      return note;
    },
  );

  app.delete(
    '/recordings/:id/live-notes/:note_id',
    {
      config: { access: 'recording-keeper' },
      schema: { summary: 'Remove a note', params: noteParams, response: { 200: doneSchema } },
    },
    async (request) => {
      await changeRecording(services, recordingOf(request), (tx, { id }) =>
        tx.deleteFrom('live_notes').where('recording_id', '=', id).where('id', '=', request.params.note_id).execute(),
      );
      return DONE;
    },
  );
}
