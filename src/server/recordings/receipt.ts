import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { recordingSchema } from '../../protocol/recordings.ts';
import type { Database, RecordingRow } from '../platform/tables.ts';
import { presentRecording } from './present.ts';

export const receiptSchema = z.union([recordingSchema, recordingSchema.pick({ id: true }).describe('For a Companion')]);

/** The answer to an upload step. A Companion reads nothing, not even the title of what it recorded (C20). */
export async function receiptFor(
  db: Database,
  request: FastifyRequest,
  recording: RecordingRow,
): Promise<z.infer<typeof receiptSchema>> {
  return request.pairing ? { id: recording.id } : presentRecording(db, request, recording);
}
