import type { Person } from '../../protocol/people.ts';
import { formatCount, formatDuration, joinFacts } from '../ui/format.ts';

export function personFacts({ meeting_count, talk_seconds }: Person): string {
  return joinFacts(formatCount(meeting_count, 'meeting'), `spoke for ${formatDuration(talk_seconds)}`);
}
