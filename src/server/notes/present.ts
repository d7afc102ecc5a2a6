import type { TrackedLine } from '../../protocol/notes.ts';
import type { Segment } from '../../protocol/transcripts.ts';
import { bestOf, overlap, wordSet } from '../picking/likeness.ts';
import { sentencesOf } from '../picking/sentences.ts';
import { tidySentence } from '../picking/tidy.ts';
import type { Database, LineRow } from '../platform/tables.ts';
import { ANY_READER, type Reader, speakerNameFor } from '../recordings/visible-names.ts';
import { ownerAsNamed, textAsNamed } from './names.ts';

const NEAR_SECONDS = 45;
/** Far more than anyone says in that time. A transcript file can claim any amount. */
const MAX_NEAR_SEGMENTS = 100;
const MAX_NEAR_CHARACTERS = 20_000;
const STILL_THE_SAME = 0.4;

/** The segments that start in a stretch, and the one that is under way when it begins. */
async function segmentsBetween(
  db: Database,
  recordingId: string,
  reader: Reader,
  from: number,
  to: number,
): Promise<Segment[]> {
  const segments = db
    .selectFrom('segments')
    .innerJoin('speakers', (join) =>
      join.onRef('speakers.id', '=', 'speaker_id').on('speakers.recording_id', '=', recordingId),
    )
    .select([speakerNameFor(reader).as('speaker'), 'speaker_id', 'start', 'end', 'text'])
    .where('segments.recording_id', '=', recordingId);
  const underWay = await segments.where('start', '<=', from).orderBy('start', 'desc').limit(1).execute();
  if (to === from) return underWay;
  const later = await segments
    .where('start', '>', from)
    .where('start', '<=', to)
    .orderBy('start')
    .limit(MAX_NEAR_SEGMENTS)
    .execute();
  let length = 0;
  return [...underWay, ...later].filter(({ text }) => {
    length += text.length;
    return length <= MAX_NEAR_CHARACTERS;
  });
}

/** A picked sentence as the transcript has it now, unless it has gone. Earlier versions stored it untidied. */
async function presentWording(db: Database, { recording_id, first_start, text }: LineRow): Promise<string | undefined> {
  const near = await segmentsBetween(
    db,
    recording_id,
    ANY_READER,
    first_start - NEAR_SECONDS,
    first_start + NEAR_SECONDS,
  );
  const spoken = sentencesOf(near);
  const asSpoken = spoken.map((sentence) => sentence.text).join(' ');
  if (asSpoken.includes(text)) return text;
  const distance = (start: number): number => Math.min(1, Math.abs(start - first_start) / NEAR_SECONDS);
  // Tidying takes time, and the nearest sentence is nearly always the one.
  const nearestFirst = spoken.toSorted((a, b) => distance(a.start) - distance(b.start));
  if (nearestFirst.some((sentence) => tidySentence(sentence.text) === text)) return text;
  const tidied = spoken.map((sentence) => ({ ...sentence, text: tidySentence(sentence.text) }));
  const words = wordSet(text);
  return bestOf(tidied, STILL_THE_SAME, (other) => overlap(words, wordSet(other.text)) - distance(other.start) / 2)
    ?.text;
}

async function presentText(
  db: Database,
  row: LineRow,
  reader: Reader,
  isTranscriptChanged: boolean,
): Promise<string | undefined> {
  if (row.origin === 'model') return textAsNamed(db, row.recording_id, row.text, reader);
  // A line that a user has worked on may be older than the others.
  const mayDiffer = row.origin === 'picked' && (isTranscriptChanged || row.is_touched === 1 || row.version > 0);
  return mayDiffer ? presentWording(db, row) : row.text;
}

async function presentOwner(db: Database, row: LineRow, reader: Reader): Promise<string | null> {
  const { recording_id, owner, owner_speaks } = row;
  if (owner_speaks === null) return ownerAsNamed(db, row, reader);
  const [segment] = await segmentsBetween(db, recording_id, reader, owner_speaks, owner_speaks);
  return segment?.speaker ?? owner;
}

/**
 * A line that follows corrections to the transcript. A picked one whose sentence has gone is left out, or marked if a
 * user has worked on it.
 */
export async function presentLine(
  db: Database,
  row: LineRow,
  reader: Reader,
  isTranscriptChanged: boolean,
): Promise<TrackedLine | undefined> {
  const { id, kind, start, due, origin, version } = row;
  const text = await presentText(db, row, reader, isTranscriptChanged);
  if (text === undefined && !row.is_touched) return undefined;
  const owner = await presentOwner(db, row, reader);
  return {
    id,
    kind,
    text: text ?? row.text,
    start,
    owner,
    due,
    is_done: row.is_done === 1,
    origin,
    version,
    is_unsupported: text === undefined,
  };
}
