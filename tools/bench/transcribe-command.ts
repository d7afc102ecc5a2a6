import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { distPath } from '../../src/package-files.ts';
import type { Transcript } from '../../src/protocol/transcripts.ts';

export const run = promisify(execFile);

export interface Timed {
  seconds: number;
  transcript: Pick<Transcript, 'segments'>;
}

/** Runs the whole `subrosa transcribe` command, as a user would. `onStart` receives its process id. */
export async function transcribeCommand(path: string, onStart?: (pid: number) => void): Promise<Timed> {
  const start = performance.now();
  const args = [distPath('cli', 'subrosa.js'), 'transcribe', path, '--format', 'json'];
  const running = run(process.execPath, args, { maxBuffer: 2 ** 28 });
  if (running.child.pid) onStart?.(running.child.pid);
  const { stdout } = await running;
  return { seconds: (performance.now() - start) / 1000, transcript: JSON.parse(stdout) };
}
