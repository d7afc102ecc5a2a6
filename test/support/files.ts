import { readdirSync } from 'node:fs';
import { join } from 'node:path';

/** For reading what a running server may remove at any moment. */
export function unlessGone(read, instead) {
  try {
    return read();
  } catch (error) {
    if (error.code !== 'ENOENT') throw error;
    return instead;
  }
}

export function filesUnder(folder) {
  return unlessGone(() => readdirSync(folder, { withFileTypes: true }), []).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return filesUnder(path);
    return entry.isFile() ? [path] : [];
  });
}
