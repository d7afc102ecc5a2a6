import type { Source } from '../../protocol/ask.ts';
import { readNoteLines } from '../notes/queries.ts';
import type { Spoken } from '../picking/sentences.ts';
import { threadRunnerFor } from '../platform/off-thread.ts';
import type { Database, RecordingRow } from '../platform/tables.ts';
import { findRelevant } from '../search/relevant.ts';
import { readTranscriptJson } from '../transcripts/queries.ts';
import { MAX_MATCHES } from './rank.ts';
import type * as tasks from './thread-tasks.ts';

const offThread = threadRunnerFor<typeof tasks>('ask');

/** Both lists have the most useful passages first. */
export interface Evidence {
  /** Those that share words with the question. */
  matches: Source[];
  /** What else a model should see, if it has room. */
  background: Source[];
}

const MAX_SOURCE_LENGTH = 1000;

export async function evidenceInMeeting(
  db: Database,
  recording: RecordingRow,
  userId: string,
  question: string,
): Promise<Evidence> {
  const meeting = {
    recording_id: recording.id,
    title: recording.title,
    held_at: new Date(recording.held_at).toISOString(),
  };
  const transcript = await readTranscriptJson(db, recording, userId);
  const notedMoments = (await readNoteLines(db, recording.id, userId)).map(({ start }) => start);
  const { matches, background } = await offThread('rankInTranscript', transcript, question, notedMoments);
  const toSource = (passage: Spoken): Source => ({ ...meeting, ...passage });
  return { matches: matches.map(toSource), background: background.map(toSource) };
}

export async function evidenceInAll(db: Database, userId: string, question: string): Promise<Evidence> {
  const found = await findRelevant(db, userId, question, { limit: MAX_MATCHES });
  const matches = found.map(({ recording_id, title, held_at, speaker, start, text }) => ({
    recording_id,
    title,
    held_at: new Date(held_at).toISOString(),
    speaker,
    start,
    text: text.slice(0, MAX_SOURCE_LENGTH),
  }));
  return { matches, background: [] };
}
