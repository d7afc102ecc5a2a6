import type { Recording } from '../../protocol/recordings.ts';
import { itemsOf, useRecordingList } from '../api/recordings.ts';

const RECENT_MS = 60 * 60 * 1000;
const MAX_SHOWN_MEETINGS = 4;

/** The user's latest imports that their dates have put out of sight. */
export function useJustImported(inSight: Recording[]): Recording[] {
  const latest = itemsOf(useRecordingList({ scope: 'own', tag: '', order: 'added' }).data);
  return latest
    .filter(({ id, date_source }) => date_source && date_source !== 'user' && !inSight.some((shown) => shown.id === id))
    .filter(({ created_at }) => Date.now() - Date.parse(created_at) < RECENT_MS)
    .slice(0, MAX_SHOWN_MEETINGS);
}
