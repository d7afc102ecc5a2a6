import { averageVoices, joiningCost, type Voice } from './voice.ts';

/** Joins the cheapest pair again and again, until `count` voices are left. */
function agglomerate(voices: Voice[], count: number): Voice[] {
  const left = [...voices];
  const costsTo = (voice: Voice, end: number): number[] => left.slice(0, end).map((other) => joiningCost(voice, other));
  const costs = left.map(costsTo);
  while (left.length > count) {
    const rowMinima = costs.map((row) => Math.min(...row));
    const least = Math.min(...rowMinima);
    const later = rowMinima.indexOf(least);
    const earlier = costs[later]?.indexOf(least) ?? 0;
    const pair = [later, earlier].flatMap((index) => {
      costs.splice(index, 1);
      for (const row of costs) row.splice(index, 1);
      return left.splice(index, 1);
    });
    const joined = averageVoices(pair);
    costs.push(costsTo(joined, left.length));
    left.push(joined);
  }
  return left;
}

/** Reduces `voices` to `count` typical ones in linear time, by taking in only a batch at once. */
export function summarise(voices: Voice[], count: number): Voice[] {
  const batch = 2 * count;
  let summary: Voice[] = [];
  for (let start = 0; start < voices.length; start += batch) {
    summary = agglomerate([...summary, ...voices.slice(start, start + batch)], count);
  }
  return summary;
}
