// Notes without a language model: the transcript's own sentences.
import type { Segment } from '../../protocol/transcripts.ts';
import { commitmentReader, NOBODY } from './commitments.ts';
import { CUES } from './cues.ts';
import { type DueReader, dueReader } from './due-dates.ts';
import { bestOf, overlap } from './likeness.ts';
import type { DraftLine, DraftNotes } from './lines.ts';
import { type Spoken, sentencesOf } from './sentences.ts';
import { countTerms, type Vocabulary, vocabularyOf } from './vocabulary.ts';

interface Sentence extends Spoken {
  terms: Set<string>;
}
type Picked = DraftLine & Pick<Sentence, 'terms'>;

const MAX_LINES_PER_KIND = 40;
const MAX_SUMMARY_LINES = 10;
const SAID_AGAIN = 0.75;
const MIN_TERMS = { commitment: 2, summary: 4 };
const REPLY_SECONDS = 20;

function commitments(sentences: Sentence[], { language, termsOf }: Vocabulary, dueIn: DueReader): Picked[] {
  const cues = CUES[language ?? ''];
  if (!cues) return [];
  const read = commitmentReader(sentences, cues, (word) => termsOf(word).size === 0);
  const picks: Picked[] = [];
  for (const [index, { text, start, terms }] of sentences.entries()) {
    const found = read(index);
    if (!found) continue;
    const pick = { ...found, text, start, terms, due: found.kind === 'action' ? dueIn(text) : null };
    const earlier = picks
      .slice(-2 * MAX_LINES_PER_KIND)
      .filter(({ kind, owner }) => kind === pick.kind && owner === pick.owner);
    // "Yes, I'll do it by Friday" belongs to the request before it.
    const request = earlier.find((other) => other.text.endsWith('?') && start - other.start < REPLY_SECONDS);
    const isReply = request && (terms.size <= MIN_TERMS.commitment || overlap(request.terms, terms) >= 0.4);
    const same = isReply ? request : earlier.find((other) => overlap(other.terms, terms) >= SAID_AGAIN);
    if (same) same.due = pick.due ?? same.due;
    else if (terms.size >= MIN_TERMS.commitment) picks.push(pick);
  }
  const weight = ({ due, owner, terms }: Picked): number => (due ? 20 : 0) + (owner ? 5 : 0) + Math.min(terms.size, 8);
  picks.sort((a, b) => weight(b) - weight(a));
  return ['decision', 'action'].flatMap((kind) =>
    picks.filter((pick) => pick.kind === kind).slice(0, MAX_LINES_PER_KIND),
  );
}

/** From each stretch of the meeting, the sentence that says most about what keeps coming up and was not yet covered. */
function summary(sentences: Sentence[], taken: Picked[]): Picked[] {
  const weights = countTerms(sentences.map(({ terms }) => terms));
  for (const [term, count] of weights)
    weights.set(term, Math.log(count + 0.5) * Math.log(1 + sentences.length / count));
  const takenTexts = new Set(taken.map(({ text }) => text));
  const statements = sentences.filter(({ text }) => !/[?？]$/.test(text) && !takenTexts.has(text));
  const candidates = statements.filter(({ terms }) => terms.size >= MIN_TERMS.summary);
  const count = Math.min(
    MAX_SUMMARY_LINES,
    candidates.length,
    Math.max(3, Math.round(Math.sqrt(candidates.length) / 2)),
  );
  const scoreOf = ({ terms, text }: Sentence): number =>
    [...terms].reduce((sum, term) => sum + (weights.get(term) ?? 0), 0) / (text.length + 40) ** 0.75;

  const picks: Picked[] = [];
  for (let n = 0; n < count; n++) {
    const stretch = candidates.slice((n * candidates.length) / count, ((n + 1) * candidates.length) / count);
    const best = bestOf(
      stretch.filter(({ terms }) => picks.every((pick) => overlap(pick.terms, terms) < SAID_AGAIN)),
      0,
      scoreOf,
    );
    if (!best) continue;
    picks.push({ kind: 'summary', text: best.text, start: best.start, terms: best.terms, due: null, ...NOBODY });
    for (const term of best.terms) weights.set(term, (weights.get(term) ?? 0) / 2);
  }
  return picks;
}

export async function pickNotes(segments: Segment[], heldAt: number): Promise<DraftNotes> {
  const spoken = sentencesOf(segments);
  const vocabulary = await vocabularyOf(spoken.map(({ text }) => text));
  const sentences = spoken.map((sentence) => ({ ...sentence, terms: vocabulary.termsOf(sentence.text) }));
  const taken = commitments(sentences, vocabulary, await dueReader(vocabulary.language, heldAt));
  const lines = [...summary(sentences, taken), ...taken]
    .map(({ terms: _, ...line }) => line)
    .sort((a, b) => a.start - b.start);
  return { lines, gist: null, title: null };
}
