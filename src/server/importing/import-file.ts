import { DIGEST_BLOCK_BYTES, digestOfBlocks, hashBlock } from '../../protocol/file-digest.ts';
import type { FileDetails, IfDuplicate } from '../../protocol/importing.ts';
import type { CreateRecording } from '../../protocol/recordings.ts';
import { createRecording } from '../library/create.ts';
import { deleteRecording } from '../library/erase.ts';
import { storeFinish } from '../pieces/finish.ts';
import { storePiece } from '../pieces/store-piece.ts';
import type { RecordingRow } from '../platform/tables.ts';
import { unguarded } from '../platform/transactions.ts';
import { changeTranscript } from '../recordings/change.ts';
import { refuseDuplicate, storedDigest } from '../recordings/duplicates.ts';
import type { Services } from '../services.ts';
import { beginAddingAudio, dropAddedAudio } from './added-audio.ts';
import { beginImport, keepImportAlive } from './cut-off-imports.ts';

/** Each is stored as one piece. */
async function* inBlocks(content: AsyncIterable<Buffer>): AsyncGenerator<Buffer<ArrayBuffer>> {
  let held: Buffer[] = [];
  let heldBytes = 0;
  for await (const chunk of content) {
    held.push(chunk);
    heldBytes += chunk.length;
    while (heldBytes >= DIGEST_BLOCK_BYTES) {
      const joined = Buffer.concat(held);
      yield joined.subarray(0, DIGEST_BLOCK_BYTES);
      held = [joined.subarray(DIGEST_BLOCK_BYTES)];
      heldBytes -= DIGEST_BLOCK_BYTES;
    }
  }
  if (heldBytes > 0) yield Buffer.concat(held);
}

/** Takes a whole file through the same steps as an upload in pieces. */
async function storeFile(
  services: Services,
  recording: RecordingRow,
  content: AsyncIterable<Buffer>,
  ifDuplicate?: IfDuplicate,
): Promise<void> {
  const { id, owner_id, file_name } = recording;
  const hashes: ArrayBuffer[] = [];
  let size = 0;
  for await (const bytes of inBlocks(content)) {
    hashes.push(await hashBlock(bytes));
    await storePiece(services, recording, { track: 'file', offset: size, bytes });
    size += bytes.length;
  }
  const digest = await digestOfBlocks(hashes);
  // This takes a lock of the owner's too, so that of two files which end together, the second sees the first.
  await changeTranscript(services, recording, async (tx, current) => {
    const lookup = { file_digest: digest, file_name: file_name ?? undefined, file_size: size };
    if (ifDuplicate === 'refuse') await refuseDuplicate(tx, owner_id, lookup);
    await tx
      .updateTable('recordings')
      .set({ file_digest: storedDigest(owner_id, digest) })
      .where('id', '=', id)
      .execute();
    await storeFinish(tx, current, { lengths: { file: size } });
  });
}

/** A failure of any kind removes the meeting. */
export async function importFile(
  services: Services,
  ownerId: string,
  { if_duplicate, ...details }: Omit<CreateRecording, 'id'>,
  content: AsyncIterable<Buffer>,
): Promise<RecordingRow> {
  const recording = await createRecording(services, ownerId, details, false, beginImport);
  const heartbeat = keepImportAlive(services, recording);
  try {
    await storeFile(services, recording, content, if_duplicate);
    return recording;
  } catch (error) {
    // If this fails too, the `clear-import` job does it.
    await unguarded(() => deleteRecording(services, recording)).catch(() => undefined);
    throw error;
  } finally {
    await heartbeat.stop();
  }
}

/** Adds audio to a meeting that has only text. A failure of any kind leaves it without. */
export async function importAudioInto(
  services: Services,
  before: RecordingRow,
  details: FileDetails,
  content: AsyncIterable<Buffer>,
): Promise<RecordingRow> {
  const recording = await beginAddingAudio(services, before, details);
  try {
    await storeFile(services, recording, content);
    return recording;
  } catch (error) {
    await unguarded(() => dropAddedAudio(services, recording)).catch(() => undefined);
    throw error;
  }
}
