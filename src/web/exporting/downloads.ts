import { ensureSession } from '../api/session.ts';
import { saveFile } from '../ui/save-file.ts';

export async function download(url: string): Promise<void> {
  await ensureSession();
  saveFile(url);
}
