import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import {
  actionFilterSchema,
  actionListSchema,
  lineChangeSchema,
  type Notes,
  newLineSchema,
  notesRequestSchema,
  notesSchema,
  verdictSchema,
} from '../../protocol/notes.ts';
import { callerOf, recordingOf } from '../access/caller.ts';
import { ApiError } from '../http/errors.ts';
import type { App } from '../http/types.ts';
import type { RecordingRow, Transaction } from '../platform/tables.ts';
import { changeRecording } from '../recordings/change.ts';
import { recordingParams } from '../recordings/params.ts';
import type { Services } from '../services.ts';
import { chatRoutes } from './chat-routes.ts';
import { addLine, changeLine, judgeSuggestion, removeLine } from './edits.ts';
import { queueNotes } from './jobs.ts';
import { listActions, readNotes } from './queries.ts';
import { templateRoutes } from './template-routes.ts';
import { requireTemplate } from './templates.ts';

const config = { access: 'recording-editor' } as const;
const ofMeeting = { params: recordingParams, response: { 200: notesSchema } };
const ofLine = { ...ofMeeting, params: recordingParams.extend({ line_id: z.uuid().toLowerCase() }) };

export function noteRoutes(app: App, services: Services): void {
  const { db } = services;
  chatRoutes(app, services);
  templateRoutes(app, services);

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
      schema: { summary: 'A meeting’s notes: its summary, decisions, action items and chapters', ...ofMeeting },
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
        body: notesRequestSchema.nullish(),
      },
    },
    (request) =>
      edit(request, async (tx, recording) => {
        if (recording.status !== 'ready') throw new ApiError('not_ready', 'Notes need a finished transcript.');
        const userId = callerOf(request).user.id;
        const { use_model: mayUseModel, ...style } = request.body ?? { use_model: true };
        if (style.template_id) await requireTemplate(tx, userId, style.template_id);
        await queueNotes(tx, recording, { mayUseModel, isSteered: recording.owner_id === userId, userId, style });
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

  app.put(
    '/recordings/:id/notes/suggestions/:line_id',
    {
      config,
      schema: { summary: 'Accept or dismiss a suggested line, or take that back', ...ofLine, body: verdictSchema },
    },
    (request) => edit(request, (tx, recording) => judgeSuggestion(tx, recording, request.params.line_id, request.body)),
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
