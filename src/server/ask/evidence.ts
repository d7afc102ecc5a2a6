import type { Source } from '../../protocol/ask.ts';
import { readNoteLines } from '../notes/queries.ts';
import { passagesOf } from '../notes/sentences.ts';
import { countTerms, vocabularyOf } from '../notes/vocabulary.ts';
import type { Database, RecordingRow } from '../platform/tables.ts';
import { findRelevant } from '../search/relevant.ts';
import { readTranscript } from '../transcripts/queries.ts';

/** Both lists have the most useful passages first. */
export interface Evidence {
  /** Those that share words with the question. */
  matches: Source[];
  /** What else a model should see, if it has room. */
  background: Source[];
}

const MOST_MATCHES = 20;
const LONGEST_PASSAGE = 1000;

async function ranked(passages: Source[], question: string): Promise<Source[]> {
  const { termsOf } = await vocabularyOf(passages.map(({ text }) => text));
  const wanted = [...termsOf(question)];
  const described = passages.map((passage) => ({ passage, terms: termsOf(`${passage.speaker} ${passage.text}`) }));
  const counts = countTerms(described.map(({ terms }) => terms));
  const rarity = (term: string): number => Math.log(1 + passages.length / (counts.get(term) ?? 1));
  return described
    .map(({ passage, terms }) => ({
      passage,
      score: wanted.reduce((sum, term) => sum + (terms.has(term) ? rarity(term) : 0), 0),
    }))
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score)
    .slice(0, MOST_MATCHES)
    .map(({ passage }) => passage);
}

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
  const passages = passagesOf((await readTranscript(db, recording, userId)).segments).map((passage) => ({
    ...meeting,
    ...passage,
  }));
  const matches = await ranked(passages, question);
  // An answer often follows the passage that has the question's words, and "What was decided?" has none of them.
  const replies = matches.flatMap((match) => passages[passages.indexOf(match) + 1] ?? []);
  const lines = await readNoteLines(db, recording.id, userId);
  const noted = lines.flatMap((line) => passages.filter(({ start }) => start <= line.start).slice(-1));
  return { matches, background: [...replies, ...noted, ...passages] };
}

export async function evidenceInAll(db: Database, userId: string, question: string): Promise<Evidence> {
  const found = await findRelevant(db, userId, question, { limit: MOST_MATCHES });
  const matches = found.map(({ recording_id, title, held_at, speaker, start, text }) => ({
    recording_id,
    title,
    held_at: new Date(held_at).toISOString(),
    speaker,
    start,
    text: text.slice(0, LONGEST_PASSAGE),
  }));
  return { matches, background: [] };
}
