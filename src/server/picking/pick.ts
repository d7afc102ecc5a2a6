// Notes without a language model: the transcript's own sentences.
import type { Segment } from '../../protocol/transcripts.ts';
import { type Commitment, commitmentReader, NOBODY } from './commitments.ts';
import { CUES } from './cues.ts';
import { dueReader } from './due-dates.ts';
import { overlap } from './likeness.ts';
import type { DraftLine, DraftNotes } from './lines.ts';
import { pickSummary } from './summary.ts';
import { readTalk, type Sentence, type Talk } from './talk.ts';
import { describe } from './topics.ts';

type Found = Commitment & { sentence: Sentence };

const MAX_LINES_PER_KIND = 40;
const MAX_SUGGESTIONS = 3;
const SAID_AGAIN = 0.7;
const REPLY_SECONDS = 20;

/** The earlier commitment that this one repeats or answers, as "Yes, I'll do it by Friday" answers a request. */
function sameAs({ kind, owner, sentence, isEmpty }: Found, earlier: Found[]): Found | undefined {
  return earlier.find((other) => {
    if (other.kind !== kind || other.owner !== owner) return false;
    const likeness = overlap(other.sentence.terms, sentence.terms);
    const isReply = sentence.start - other.sentence.start < REPLY_SECONDS && other.sentence.text.endsWith('?');
    return likeness >= SAID_AGAIN || (isReply && (isEmpty || sentence.terms.size <= 2 || likeness >= 0.4));
  });
}

async function findCommitments(talk: Talk, heldAt: number): Promise<Found[]> {
  const cues = CUES[talk.language ?? ''];
  if (!cues) return [];
  const read = commitmentReader(talk, cues, await dueReader(talk.language, heldAt));
  const all: Found[] = [];
  for (const [index, sentence] of talk.sentences.entries()) {
    const commitment = read(index);
    if (!commitment) continue;
    const found = { ...commitment, sentence };
    const same = sameAs(found, all.slice(-2 * MAX_LINES_PER_KIND));
    if (!same && !found.isEmpty) all.push(found);
    if (!same) continue;
    same.due = found.due ?? same.due;
    same.isSure ||= found.isSure;
  }
  const weight = ({ due, owner, sentence }: Found): number =>
    (due ? 20 : 0) + (owner ? 2 : 0) + Math.min(sentence.terms.size, 5) + (4 * sentence.start) / (talk.duration || 1);
  all.sort((a, b) => weight(b) - weight(a));
  const sure = (kind: Found['kind']): Found[] =>
    all.filter((found) => found.isSure && found.kind === kind).slice(0, MAX_LINES_PER_KIND);
  return [...sure('decision'), ...sure('action'), ...all.filter(({ isSure }) => !isSure).slice(0, MAX_SUGGESTIONS)];
}

export async function pickNotes(segments: Segment[], heldAt: number): Promise<DraftNotes> {
  const talk = await readTalk(segments);
  const commitments = await findCommitments(talk, heldAt);
  const summary = pickSummary(
    talk,
    commitments.map(({ sentence }) => sentence),
  );
  const lines: DraftLine[] = [
    ...summary.map(({ text, start }): DraftLine => ({ kind: 'summary', text, start, due: null, ...NOBODY })),
    ...commitments.map(
      ({ sentence: { text, start }, kind, owner, owner_speaks, due, isSure }): DraftLine => ({
        kind,
        text,
        start,
        owner,
        owner_speaks,
        due,
        is_suggestion: isSure ? 0 : 1,
      }),
    ),
  ];
  return { lines: lines.sort((a, b) => a.start - b.start), ...describe(talk) };
}
