import { MAX_PIECE_BYTES } from '../../protocol/limits.ts';
import type { CreateRecording } from '../../protocol/recordings.ts';
import type { RecordingRow } from '../platform/tables.ts';
import { unguarded } from '../platform/transactions.ts';
import type { Services } from '../services.ts';
import { beginImport, keepImportAlive } from './cut-off-imports.ts';
import { deleteRecording } from './erase.ts';
import { finishUpload } from './finish.ts';
import { createRecording } from './lifecycle.ts';
import { storePiece } from './store-piece.ts';

async function* inPieces(content: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let held: Buffer[] = [];
  let heldBytes = 0;
  for await (const chunk of content) {
    held.push(chunk);
    heldBytes += chunk.length;
    while (heldBytes >= MAX_PIECE_BYTES) {
      const joined = Buffer.concat(held);
      yield joined.subarray(0, MAX_PIECE_BYTES);
      held = [joined.subarray(MAX_PIECE_BYTES)];
      heldBytes -= MAX_PIECE_BYTES;
    }
  }
  if (heldBytes > 0) yield Buffer.concat(held);
}

/** Takes a whole file through the same steps as an upload in pieces. A failure of any kind removes the meeting. */
export async function importFile(
  services: Services,
  ownerId: string,
  details: Omit<CreateRecording, 'id'>,
  content: AsyncIterable<Buffer>,
): Promise<RecordingRow> {
  const recording = await createRecording(services, ownerId, details, false, beginImport);
  const heartbeat = keepImportAlive(services, recording);
  try {
    let offset = 0;
    for await (const bytes of inPieces(content)) {
      await storePiece(services, recording, { track: 'file', offset, bytes });
      offset += bytes.length;
    }
    await finishUpload(services, recording, { lengths: { file: offset } });
    return recording;
  } catch (error) {
    // If this fails too, the `clear-import` job does it.
    await unguarded(() => deleteRecording(services, recording)).catch(() => undefined);
    throw error;
  } finally {
    await heartbeat.stop();
  }
}
