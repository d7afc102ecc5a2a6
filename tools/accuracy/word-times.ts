import { diffArrays } from 'diff';
import type { Word } from '../../src/protocol/transcripts.ts';

interface Timed {
  segments: { words?: Word[] }[];
}

/** For each word that was recognised rightly, how many seconds its start and its end are off. Both lists are sorted. */
export function timingErrors(reference: Timed, transcript: Timed): { starts: number[]; ends: number[] } {
  const [said = [], heard = []] = [reference, transcript].map(({ segments }) =>
    segments.flatMap(({ words = [] }) => words),
  );
  const plain = (words: Word[]): string[] => words.map(({ text }) => text.toLowerCase().replace(/\P{L}/gu, ''));
  const errors = { starts: [] as number[], ends: [] as number[] };
  for (const { added, removed, count } of diffArrays(plain(said), plain(heard))) {
    const [right, found] = [added ? [] : said.splice(0, count), removed ? [] : heard.splice(0, count)];
    for (const [index, { start, end }] of right.entries()) {
      const word = found[index];
      if (!word) continue;
      errors.starts.push(Math.abs(word.start - start));
      errors.ends.push(Math.abs(word.end - end));
    }
  }
  return { starts: errors.starts.sort((a, b) => a - b), ends: errors.ends.sort((a, b) => a - b) };
}
