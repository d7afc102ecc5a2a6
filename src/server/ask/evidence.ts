import type { Question, Source } from '../../protocol/ask.ts';
import { readNoteLines } from '../notes/queries.ts';
import { threadRunnerFor } from '../platform/off-thread.ts';
import type { RecordingRow } from '../platform/tables.ts';
import { findRecording } from '../recordings/queries.ts';
import type { Services } from '../services.ts';
import { readTranscriptJson } from '../transcripts/queries.ts';
import { findLikenesses } from './meaning.ts';
import { chooseMeetings, findScopes, findSpeakerNames } from './meetings.ts';
import { type Query, readQuestions } from './question.ts';
import type { Found } from './rank.ts';
import type * as tasks from './thread-tasks.ts';

const offThread = threadRunnerFor<typeof tasks>('ask');

/** As a `Ranking`, with each passage's meeting named. */
export interface Evidence {
  matches: Source[];
  context: Source[];
  isDoubtful: boolean;
}

function conversationOf({ earlier = [], question }: Question): string[] {
  return [...earlier.map((one) => one.question), question];
}

async function evidenceIn(
  services: Services,
  recordings: RecordingRow[],
  userId: string,
  query: Query,
): Promise<Evidence> {
  const { db } = services;
  const ids = recordings.map(({ id }) => id);
  const meetings = [];
  for (const recording of recordings) {
    const transcript = await readTranscriptJson(db, recording, userId);
    meetings.push({ transcript, notes: await readNoteLines(db, recording.id, userId) });
  }
  const likenesses = await findLikenesses(services, query, ids);
  const { matches, context, isDoubtful } = await offThread('rankInTranscripts', meetings, query, likenesses);

  function toSource({ meeting, ...passage }: Found): Source[] {
    const recording = recordings[meeting];
    if (!recording) return [];
    const { id, title, held_at } = recording;
    return [{ recording_id: id, title, held_at: new Date(held_at).toISOString(), ...passage }];
  }
  return { matches: matches.flatMap(toSource), context: context.flatMap(toSource), isDoubtful };
}

export async function evidenceInMeeting(
  services: Services,
  recording: RecordingRow,
  userId: string,
  asked: Question,
): Promise<Evidence> {
  const speakers = await findSpeakerNames(services.db, userId, recording.id);
  return evidenceIn(services, [recording], userId, readQuestions(conversationOf(asked), speakers));
}

/** The search index and the text model choose a few meetings, which are then read whole. */
export async function evidenceInAll(services: Services, userId: string, asked: Question): Promise<Evidence> {
  const { db } = services;
  const speakers = await findSpeakerNames(db, userId);
  let evidence: Evidence = { matches: [], context: [], isDoubtful: true };
  for (const { meetingIds, questions } of await findScopes(
    db,
    userId,
    conversationOf(asked),
    asked.time_zone ?? 'UTC',
  )) {
    const query = readQuestions(questions, speakers);
    const ids = await chooseMeetings(services, userId, meetingIds, query);
    const recordings = (await Promise.all(ids.map((id) => findRecording(db, id)))).filter((row) => row !== undefined);
    if (recordings.length > 0) evidence = await evidenceIn(services, recordings, userId, query);
    if (!evidence.isDoubtful) break;
  }
  return evidence;
}
