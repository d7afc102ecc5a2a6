import { randomUUID } from 'node:crypto';
import { titleFromFileName } from '../../formats/index.ts';
import { UnreadableTranscript } from '../../formats/read/errors.ts';
import type { TranscriptFile } from '../../formats/read/index.ts';
import { MAX_TRANSCRIPT_BYTES, TRANSCRIPT_TOO_LARGE } from '../../protocol/exchange-limits.ts';
import { defaultSpeakerName } from '../../protocol/transcripts.ts';
import { ApiError } from '../http/errors.ts';
import { queueNotes } from '../notes/jobs.ts';
import { personNamed } from '../people/people.ts';
import { peopleLock } from '../platform/locks.ts';
import type { RecordingRow, Transaction } from '../platform/tables.ts';
import { write } from '../platform/transactions.ts';
import { indexTitle } from '../search/entries.ts';
import type { Services } from '../services.ts';
import { addSegments } from '../transcripts/segments.ts';
import { isProvisional, measureSpeakers } from '../transcripts/speakers.ts';

/** What other programs call someone whom they do not know. That is nobody to look for in other meetings. */
const PLACEHOLDER = /^(?:speaker[ _]?\d*|unknown(?: speaker| user)?)$/i;

async function readWhole(content: AsyncIterable<Buffer>): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of content) {
    size += chunk.length;
    if (size > MAX_TRANSCRIPT_BYTES) throw new ApiError('too_large', TRANSCRIPT_TOO_LARGE);
    chunks.push(chunk);
  }
  if (size === 0) throw new ApiError('empty_file', 'The file is empty.');
  return Buffer.concat(chunks);
}

async function parse(bytes: Buffer, encoding?: string): Promise<TranscriptFile> {
  // Its tables of encodings would slow every start of the server.
  const { readTranscriptFile } = await import('../../formats/read/index.ts');
  try {
    return readTranscriptFile(bytes, encoding);
  } catch (error) {
    throw error instanceof UnreadableTranscript ? new ApiError(error.code, error.message) : error;
  }
}

async function addTranscript(
  tx: Transaction,
  recording: RecordingRow,
  { names, turns }: TranscriptFile,
): Promise<void> {
  const ids = new Map<string, number>();
  let id = 0;
  for (const name of names) {
    while (isProvisional(id)) id++;
    const person = name === '' || PLACEHOLDER.test(name) ? null : await personNamed(tx, recording.owner_id, name);
    await tx
      .insertInto('speakers')
      .values({ recording_id: recording.id, id, name: name || defaultSpeakerName(id), person_id: person?.id ?? null })
      .execute();
    ids.set(name, id++);
  }
  const segments = turns.map(({ name, ...turn }) => ({ ...turn, speaker_id: ids.get(name) ?? 0, pieces: [] }));
  await addSegments(tx, recording.id, segments);
  await measureSpeakers(tx, recording.id, segments);
}

/** Makes a finished meeting without audio from a WebVTT or SubRip file, in one transaction. */
export async function importTranscript(
  { db, changes }: Services,
  owner_id: string,
  { file_name, encoding }: { file_name?: string; encoding?: string },
  content: AsyncIterable<Buffer>,
): Promise<RecordingRow> {
  const bytes = await readWhole(content);
  const file = await parse(bytes, encoding);
  const now = Date.now();
  const recording = await write(db, [peopleLock(owner_id)], async (tx) => {
    const created = await tx
      .insertInto('recordings')
      .values({
        id: randomUUID(),
        owner_id,
        storage_key: randomUUID(),
        title: file_name ? titleFromFileName(file_name) : 'Untitled meeting',
        status: 'ready',
        source: 'file',
        is_sealed: 1,
        is_text_only: 1,
        created_at: now,
        held_at: now,
        duration: file.duration,
        file_name,
        file_size: bytes.length,
        warning: file.warning,
      })
      .returningAll()
      .executeTakeFirstOrThrow();
    await indexTitle(tx, created.id, created.title);
    await addTranscript(tx, created, file);
    await queueNotes(tx, created);
    return created;
  });
  changes.announce(recording);
  return recording;
}
