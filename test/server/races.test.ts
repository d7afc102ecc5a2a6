// Moments that are too short to hit from outside the server's process.
import { expect, test } from 'vitest';
import { storeOpusCopies, withoutOldCopies } from '../../src/server/audio/audio-copy.ts';
import { findPieces, readPieces } from '../../src/server/audio/tracks.ts';
import { createRecording } from '../../src/server/library/create.ts';
import { deleteRecording } from '../../src/server/library/erase.ts';
import { storePiece } from '../../src/server/pieces/store-piece.ts';
import { openBlob } from '../../src/server/platform/blobs.ts';
import { DatabaseUnavailable } from '../../src/server/platform/database.ts';
import { claimJob, enqueueJob, requeueStranded, setLeaseEnd } from '../../src/server/platform/jobs.ts';
import { withServices } from '../support/services.ts';

const bytes = Buffer.from('some audio');

async function newRecording(services) {
  const user = { id: 'u', username: 'u', username_key: 'u', password_hash: '', role: 'owner', created_at: 0 };
  await services.db.insertInto('users').values(user).execute();
  return createRecording(services, user.id, {});
}

test('a piece whose commit went unanswered is whole when it is sent again', () =>
  withServices(async (services) => {
    const { db, blobs } = services;
    const recording = await newRecording(services);
    async function commitUnanswered(work) {
      await db.transaction().execute(work);
      throw new DatabaseUnavailable(new Error('The connection was lost.'));
    }
    const unsure = {
      selectFrom: (table) => db.selectFrom(table),
      getExecutor: () => db.getExecutor(),
      transaction: () => ({ execute: commitUnanswered }),
    };
    const [piece, range] = [
      { track: 'file', offset: 0, bytes },
      { start: 0, end: bytes.length },
    ];
    await expect(storePiece({ ...services, db: unsure }, recording, piece)).rejects.toThrow(DatabaseUnavailable);

    await storePiece(services, recording, piece);
    const stored = await findPieces(db, recording.id, 'file', range);
    expect(stored).toHaveLength(1);
    expect(await readPieces(blobs, stored, range)).toEqual(bytes);
  }));

test("a worker that was overtaken cannot remove its successor's copy of the audio, and its own is cleared", () =>
  withServices(async (services) => {
    const { db, blobs } = services;
    const recording = await newRecording(services);
    async function makeCopy(job) {
      const key = `${await withoutOldCopies(services, job, recording)}/copy`;
      await blobs.write(key, (append) => append(bytes));
      return () => openBlob(blobs, key, bytes.length).read(0, bytes.length);
    }
    await enqueueJob(db, 'transcribe', recording.id);
    const overtaken = await claimJob(db, 'transcribe');
    const readFirst = await makeCopy(overtaken);
    await setLeaseEnd(db, overtaken, 0);
    await requeueStranded(db);
    const readSecond = await makeCopy(await claimJob(db, 'transcribe'));

    await expect(makeCopy(overtaken)).rejects.toThrow('taken over');
    expect(await readSecond()).toEqual(bytes);
    await expect(readFirst()).rejects.toMatchObject({ code: 'ENOENT' });
  }));

test('a copy of the audio that arrives after its meeting was deleted does not stay', () =>
  withServices(async (services) => {
    const recording = await newRecording(services);
    let written;
    async function write(key, fill) {
      written = key;
      await deleteRecording(services, recording);
      return services.blobs.write(key, fill);
    }
    const late = { ...services, blobs: { ...services.blobs, write } };
    async function* oneSecond() {
      yield [new Int16Array(16_000)];
    }
    await expect(
      storeOpusCopies(late, recording, 'kept', oneSecond(), 1, new AbortController().signal),
    ).rejects.toThrow('was deleted');
    await expect(services.blobs.read(written, 0, 1)).rejects.toMatchObject({ code: 'ENOENT' });
  }));
