import type { Edit, EditedSegment, SegmentContent } from '../../protocol/corrections.ts';
import { ApiError } from '../http/errors.ts';
import { betweenSlices } from '../platform/pace.ts';
import type { Database } from '../platform/tables.ts';
import type { NewSegment, VoicedSegment } from '../transcripts/segments.ts';
import { fitsText, type StoredUtterance } from '../transcripts/voice-data.ts';
import { countCharacters, wordsAfter, wordsForUndo } from './word-times.ts';

/** Retiming this much text takes a few milliseconds. */
const CHARACTERS_A_SLICE = 10_000;

export interface Rewrite {
  removed: VoicedSegment[];
  added: NewSegment[];
  undo: Edit[];
}

export function editConflict(): ApiError {
  return new ApiError('edit_conflict', 'That part of the transcript was changed elsewhere, so nothing was saved.');
}

/** A passage is known by all that it says, so an edit holds exactly while nobody has changed that passage. */
function keyOf({ speaker_id, start, end, text }: SegmentContent): string {
  return `${speaker_id} ${start} ${end} ${text}`;
}

/** Gives a function that hands out each stored segment once. */
function segmentTaker(stored: VoicedSegment[]): (passage: SegmentContent) => VoicedSegment {
  const byKey = new Map<string, VoicedSegment[]>();
  for (const segment of stored) {
    const twins = byKey.get(keyOf(segment));
    if (twins) twins.push(segment);
    else byKey.set(keyOf(segment), [segment]);
  }
  return (passage) => {
    const segment = byKey.get(keyOf(passage))?.shift();
    if (!segment) throw editConflict();
    return segment;
  };
}

function nearestTo(utterance: StoredUtterance, passages: EditedSegment[]): EditedSegment | undefined {
  const overlap = ({ start, end }: SegmentContent): number =>
    Math.min(end, utterance.end) - Math.max(start, utterance.start);
  return passages.toSorted((a, b) => overlap(b) - overlap(a))[0];
}

function originOf(
  passage: SegmentContent,
  before: VoicedSegment[],
): Omit<NonNullable<EditedSegment['restore']>, 'rank'> {
  const same = before.find((one) => keyOf({ ...one, speaker_id: passage.speaker_id }) === keyOf(passage));
  const track = before[0]?.track ?? null;
  return {
    track: before.every((one) => one.track === track) ? track : null,
    is_corrected: same?.is_corrected !== 0,
    is_reassigned: before.some((one) => one.is_reassigned === 1 || one.speaker_id !== passage.speaker_id),
  };
}

function toSegments(after: EditedSegment[], before: VoicedSegment[]): NewSegment[] {
  const placed = before
    .flatMap(({ utterances }) => utterances)
    .map((utterance) => ({ utterance, home: nearestTo(utterance, after) }));
  const words = wordsAfter(before, after);
  return after.map((passage, index) => {
    const { restore, ...columns } = passage;
    const { track, is_corrected, is_reassigned } = restore ?? originOf(passage, before);
    const utterances = placed.filter(({ home }) => home === passage).map(({ utterance }) => utterance);
    return {
      ...columns,
      track,
      utterances,
      words: words[index],
      // Regrouping cuts the text of an uncorrected segment by the lengths of its utterances.
      is_corrected: is_corrected || !fitsText(utterances, passage.text) ? 1 : 0,
      is_reassigned: is_reassigned ? 1 : 0,
    };
  });
}

function toRestored(segment: VoicedSegment, rank: number): EditedSegment {
  const { track, is_corrected, is_reassigned, speaker_id, start, end, text } = segment;
  const restore = {
    track,
    rank,
    is_corrected: is_corrected === 1,
    is_reassigned: is_reassigned === 1,
    word_times: wordsForUndo(segment),
  };
  return { speaker_id, start, end, text, restore };
}

/** Each segment's place among those that start with it. */
function ranksOf(inOrder: VoicedSegment[]): Map<VoicedSegment, number> {
  let rank = 0;
  return new Map(
    inOrder.map((segment, index) => {
      rank = inOrder[index - 1]?.start === segment.start ? rank + 1 : 0;
      return [segment, rank];
    }),
  );
}

interface Inserted {
  segment: NewSegment;
  rank: number | undefined;
}

/** Puts segments that replace nothing back where they stood. */
function withInserted(segments: NewSegment[], inserted: Inserted[]): NewSegment[] {
  const byStart = new Map<number, NewSegment[]>();
  function insert(segment: NewSegment, rank?: number): void {
    const together = byStart.get(segment.start) ?? [];
    together.splice(rank ?? together.length, 0, segment);
    byStart.set(segment.start, together);
  }
  for (const segment of segments) insert(segment);
  for (const { segment, rank } of inserted.toSorted((a, b) => (a.rank ?? 0) - (b.rank ?? 0))) insert(segment, rank);
  return [...byStart.values()].flat().sort((a, b) => a.start - b.start);
}

/** Works out what edits make of the segments that start where their passages do, and the edits that take them back. */
export async function rewrite(db: Database, stored: VoicedSegment[], edits: Edit[]): Promise<Rewrite> {
  const take = segmentTaker(stored);
  const replacements = new Map<VoicedSegment, NewSegment[]>();
  const ranks = ranksOf(stored);
  const inserted: Inserted[] = [];
  const undo: Edit[] = [];
  let characters = 0;
  for (const edit of edits) {
    const before = edit.before.map(take);
    const after = toSegments(edit.after, before);
    for (const [index, segment] of before.entries()) replacements.set(segment, index === 0 ? after : []);
    if (before.length === 0)
      inserted.push(...after.map((segment, i) => ({ segment, rank: edit.after[i]?.restore?.rank })));
    undo.push({ before: edit.after, after: before.map((segment) => toRestored(segment, ranks.get(segment) ?? 0)) });
    characters += countCharacters([...before, ...after]);
    if (characters < CHARACTERS_A_SLICE) continue;
    characters = 0;
    await betweenSlices(db);
  }

  // Segments that start together are read in the order of their storing, so all of them are stored anew.
  const starts = new Set(edits.flatMap(({ after }) => after.map(({ start }) => start)));
  const replaced = stored.flatMap((segment): NewSegment[] => {
    const { id: _, ...columns } = segment;
    return replacements.get(segment) ?? [columns];
  });
  const segments = withInserted(replaced, inserted);
  return {
    removed: stored.filter((one) => replacements.has(one) || starts.has(one.start)),
    added: segments.filter(({ start }) => starts.has(start)),
    undo,
  };
}
