// Scores the notes that are picked with no language model, on real meetings.
import { readFileSync } from 'node:fs';
import { findChapters } from '../../src/server/picking/chapters.ts';
import type { DraftLine } from '../../src/server/picking/lines.ts';
import { pickNotes } from '../../src/server/picking/pick.ts';
import { report } from './figures.ts';
import { loadMeetings, loadScorer, type Meeting, type Scorer } from './meetings.ts';

type Verdict = 'keep' | 'drop';

const HELD_AT = Date.UTC(2025, 2, 3, 10);
const LONG_MEETING = { seconds: 12 * 3600, segments: 50_000 };

/** Whether a reader would keep each decision and action item, by meeting, second and kind. They are model-labelled. */
function loadVerdicts(): Map<string, Verdict> {
  const rows = readFileSync(new URL('note-labels.csv', import.meta.url), 'utf8')
    .trim()
    .split(/\r?\n/)
    .slice(1);
  return new Map(rows.map((row) => [row.slice(0, row.lastIndexOf(',')), row.endsWith(',keep') ? 'keep' : 'drop']));
}

function share(part: number, whole: number): string {
  return whole === 0 ? 'none' : `${Math.round((100 * part) / whole)}% (${part} of ${whole})`;
}

function shareKept(verdicts: (Verdict | undefined)[]): string {
  const labelled = verdicts.filter(Boolean);
  const kept = labelled.filter((verdict) => verdict === 'keep');
  return `${share(kept.length, labelled.length)}, and ${verdicts.length - labelled.length} with no label`;
}

async function benchGroup(group: string, meetings: Meeting[], { scoreLines, scoreChapters }: Scorer): Promise<void> {
  const verdicts = loadVerdicts();
  const results = await Promise.all(
    meetings.map(async ({ name, segments, reference }) => {
      const { lines } = await pickNotes(segments, HELD_AT);
      const starts = (await findChapters(segments)).map(({ start }) => start);
      const verdictOn = ({ start, kind }: DraftLine) => verdicts.get(`${name},${Math.floor(start)},${kind}`);
      return {
        ...scoreLines(
          reference,
          lines.filter(({ kind }) => kind === 'summary'),
        ),
        ...scoreChapters(reference, starts),
        listed: lines.filter(({ kind, is_suggestion }) => kind !== 'summary' && !is_suggestion).map(verdictOn),
        suggested: lines.filter(({ is_suggestion }) => is_suggestion).map(verdictOn),
      };
    }),
  );
  const total = (count: 'lines' | 'onPoint' | 'labelled' | 'recalled' | 'found' | 'right'): number =>
    results.reduce((sum, result) => sum + result[count], 0);
  report(`Summary lines on point, ${group}`, share(total('onPoint'), total('lines')));
  report(`Topic changes found, ${group}`, share(total('recalled'), total('labelled')));
  report(`Cuts that are right, ${group}`, share(total('right'), total('found')));
  report(
    `Listed decisions and action items worth keeping, ${group}`,
    shareKept(results.flatMap(({ listed }) => listed)),
  );
  report(`Suggested ones worth keeping, ${group}`, shareKept(results.flatMap(({ suggested }) => suggested)));
}

/** Two lengths, which show whether the time grows faster than the meeting. */
async function benchLength(meetings: Meeting[]): Promise<void> {
  const said = meetings.flatMap(({ segments }) => segments);
  const step = LONG_MEETING.seconds / LONG_MEETING.segments;
  for (const length of [LONG_MEETING.segments / 4, LONG_MEETING.segments]) {
    const repeated = Array.from({ length: Math.ceil(length / said.length) }, () => said).flat();
    const segments = repeated
      .slice(0, length)
      .map((segment, n) => ({ ...segment, start: n * step, end: (n + 1) * step }));
    const start = performance.now();
    await pickNotes(segments, HELD_AT);
    await findChapters(segments);
    report(`Notes and chapters for ${length} segments`, `${((performance.now() - start) / 1000).toFixed(1)} s`);
  }
}

export async function benchNotes(): Promise<void> {
  const [meetings, scorer] = [loadMeetings(), await loadScorer()];
  await benchGroup(
    'tuned on',
    meetings.filter(({ isSetAside }) => !isSetAside),
    scorer,
  );
  await benchGroup(
    'set aside',
    meetings.filter(({ isSetAside }) => isSetAside),
    scorer,
  );
  await benchLength(meetings);
}
