import { execFileSync } from 'node:child_process';

/** The path of the Chromium or Chrome that is installed. */
export function findChromium(): string {
  return execFileSync('sh', ['-c', 'command -v chromium || command -v google-chrome'], { encoding: 'utf8' }).trim();
}
