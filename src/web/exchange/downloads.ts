import type { ExportQuery } from '../../protocol/exchange.ts';
import { API_ROOT } from '../api/http.ts';
import { recordingPath } from '../api/recordings.ts';
import { ensureSession } from '../api/session.ts';
import { saveFile } from '../ui/save-file.ts';

export function exportPath(id: string, query: Partial<ExportQuery>): string {
  return `${recordingPath(id)}/export?${new URLSearchParams(query)}`;
}

export async function download(path: string): Promise<void> {
  await ensureSession();
  saveFile(API_ROOT + path);
}
