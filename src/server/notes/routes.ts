import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import {
  actionFilterSchema,
  actionListSchema,
  lineChangeSchema,
  modelChoiceSchema,
  type Notes,
  newLineSchema,
  notesSchema,
} from '../../protocol/notes.ts';
import { callerOf, recordingOf } from '../access/caller.ts';
import { ApiError } from '../http/errors.ts';
import type { App } from '../http/types.ts';
import type { RecordingRow, Transaction } from '../platform/tables.ts';
import { changeRecording } from '../recordings/change.ts';
import { recordingParams } from '../recordings/params.ts';
import type { Services } from '../services.ts';
import { chatRoutes } from './chat-routes.ts';
import { addLine, changeLine, removeLine } from './edits.ts';
import { queueNotes } from './jobs.ts';
import { listActions, readNotes } from './queries.ts';

const config = { access: 'recording-editor' } as const;
const ofMeeting = { params: recordingParams, response: { 200: notesSchema } };
const ofLine = { ...ofMeeting, params: recordingParams.extend({ line_id: z.uuid().toLowerCase() }) };

export function noteRoutes(app: App, services: Services): void {
  const { db } = services;
  chatRoutes(app, services);

  async function edit(
    request: FastifyRequest,
    change: (tx: Transaction, current: RecordingRow) => Promise<void>,
  ): Promise<Notes> {
    await changeRecording(services, recordingOf(request), change);
    return readNotes(db, recordingOf(request), callerOf(request).user.id);
  }

  app.get(
    '/recordings/:id/notes',
    {
      config: { access: 'recording-viewer' },
      schema: { summary: 'A meeting’s notes: its summary, decisions and action items', ...ofMeeting },
    },
    (request) => readNotes(db, recordingOf(request), callerOf(request).user.id),
  );

  app.post(
    '/recordings/:id/notes',
    {
      config,
      schema: {
        summary: 'Make the notes again, keeping what users changed',
        description: 'They are made in the background. `GET /recordings/{id}/notes` has their `status`.',
        ...ofMeeting,
        body: modelChoiceSchema.nullish(),
      },
    },
    (request) =>
      edit(request, (tx, recording) => {
        if (recording.status !== 'ready') throw new ApiError('not_ready', 'Notes need a finished transcript.');
        const isSteered = recording.owner_id === callerOf(request).user.id;
        return queueNotes(tx, recording, { mayUseModel: request.body?.use_model, isSteered });
      }),
  );

  app.post(
    '/recordings/:id/notes/lines',
    { config, schema: { summary: 'Add a line to the notes', ...ofMeeting, body: newLineSchema } },
    (request) => edit(request, (tx, recording) => addLine(tx, recording, request.body)),
  );

  app.patch(
    '/recordings/:id/notes/lines/:line_id',
    {
      config,
      schema: {
        summary: 'Change a line of the notes, or tick it off',
        description: 'Send the line’s `version` as you read it, and the fields to change.',
        ...ofLine,
        body: lineChangeSchema,
      },
    },
    (request) => edit(request, (tx, recording) => changeLine(tx, recording, request.params.line_id, request.body)),
  );

  app.delete(
    '/recordings/:id/notes/lines/:line_id',
    {
      config,
      schema: {
        summary: 'Remove a line of the notes for good',
        description: '`version` is the line’s version as you read it.',
        ...ofLine,
        querystring: z.object({ version: z.coerce.number().int().min(0) }),
      },
    },
    (request) =>
      edit(request, (tx, recording) => removeLine(tx, recording, request.params.line_id, request.query.version)),
  );

  app.get(
    '/actions',
    {
      config: { access: 'user' },
      schema: {
        summary: 'Action items from all meetings that you may read',
        description: 'Those of the latest meeting come first.',
        querystring: actionFilterSchema,
        response: { 200: actionListSchema },
      },
    },
    (request) => listActions(db, callerOf(request).user.id, request.query),
  );
}
