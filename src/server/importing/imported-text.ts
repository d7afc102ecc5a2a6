// A transcript file on its way into a meeting, whether that is a new one or not.
import { isPlaceholder } from '../../formats/read/placeholders.ts';
import type { Turn } from '../../formats/read/turns.ts';
import { digestFile } from '../../protocol/file-digest.ts';
import { MAX_TRANSCRIPT_BYTES, TRANSCRIPT_TOO_LARGE } from '../../protocol/limits.ts';
import { defaultSpeakerName } from '../../protocol/transcripts.ts';
import { ApiError } from '../http/errors.ts';
import { personNamed } from '../people/people.ts';
import { threadRunnerFor } from '../platform/off-thread.ts';
import type { RecordingRow, Transaction } from '../platform/tables.ts';
import type { NewSegment } from '../transcripts/segments.ts';
import { isProvisional } from '../transcripts/speakers.ts';
import { writeWords } from '../transcripts/word-data.ts';
import type { ParsedTranscript } from './parse-transcript.ts';
import type * as tasks from './thread-tasks.ts';

const offThread = threadRunnerFor<typeof tasks>('importing');

export interface ReadTranscript extends ParsedTranscript {
  size: number;
  digest: string;
  /** By name. Their talk time grows as the batches are read. */
  speakers: Map<string, { id: number; seconds: number }>;
}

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

function numberSpeakers(names: string[]): ReadTranscript['speakers'] {
  let id = 0;
  return new Map(
    names.map((name) => {
      while (isProvisional(id)) id++;
      return [name, { id: id++, seconds: 0 }];
    }),
  );
}

export async function readTranscript(content: AsyncIterable<Buffer>, encoding?: string): Promise<ReadTranscript> {
  const bytes = await readWhole(content);
  const parsed = await offThread('parseTranscriptBytes', bytes, encoding);
  if ('code' in parsed) throw new ApiError(parsed.code, parsed.message);
  const digest = await digestFile(bytes.length, async (offset, length) => bytes.subarray(offset, offset + length));
  return { ...parsed, size: bytes.length, digest, speakers: numberSpeakers(parsed.names) };
}

export function readBatch({ speakers }: ReadTranscript, batch: string): NewSegment[] {
  const turns: Turn[] = JSON.parse(batch);
  return turns.map(({ name, ...turn }) => {
    const speaker = speakers.get(name) ?? { id: 0, seconds: 0 };
    speaker.seconds += turn.end - turn.start;
    return { ...turn, words: writeWords(turn), speaker_id: speaker.id, utterances: [] };
  });
}

/** Once every batch has been read. */
export async function addSpeakers(tx: Transaction, recording: RecordingRow, file: ReadTranscript): Promise<void> {
  for (const [name, { id, seconds }] of file.speakers) {
    const person = name === '' || isPlaceholder(name) ? null : await personNamed(tx, recording.owner_id, name);
    const speaker = { id, name: name || defaultSpeakerName(id), person_id: person?.id ?? null, seconds };
    await tx
      .insertInto('speakers')
      .values({ ...speaker, recording_id: recording.id })
      .execute();
  }
}
