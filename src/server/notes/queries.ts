import type { NoteLine } from '../../protocol/note-lines.ts';
import type { Database } from '../platform/tables.ts';

export async function readNoteLines(_db: Database, _recordingId: string): Promise<NoteLine[]> {
  return [];
}
