import { createHash } from 'node:crypto';
import { lstatSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';

const MAX_SOCKET_PATH_BYTES = 100;

/** Where native actions reach the running Companion: a socket or pipe, which no page can open. */
export function controlAddress(folder: string): string {
  const name = `subrosa-${createHash('sha256').update(folder).digest('hex').slice(0, 16)}`;
  // By default only the pipe's creator and administrators may write to it.
  if (process.platform === 'win32') return `\\\\.\\pipe\\${name}`;
  const usual = join(folder, 'control.sock');
  if (Buffer.byteLength(usual) <= MAX_SOCKET_PATH_BYTES) return usual;

  // Not TMPDIR, which differs between a desktop session and a shell.
  const shorter = join('/tmp', name);
  mkdirSync(shorter, { recursive: true, mode: 0o700 });
  const { uid, mode } = lstatSync(shorter);
  if (uid !== process.getuid?.() || (mode & 0o077) !== 0) throw new Error(`${shorter} is not private. Remove it.`);
  return join(shorter, 'control.sock');
}
