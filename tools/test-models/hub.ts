import { join } from 'node:path';
import { type Entry, totalBytes, versionOf } from '../../src/server/models/catalogue.ts';
import { download } from '../../src/server/models/download.ts';
import { hashOf } from '../../src/server/models/obtain.ts';
import { HUB, PUBLISHED } from '../../src/server/models/published.ts';
import { cachedFolder } from '../tool-cache.ts';

export function publishedEntry(id: string): Entry {
  const entry = PUBLISHED.find((listed) => listed.id === id);
  if (!entry) throw new Error(`There is no published model ${id}.`);
  return entry;
}

/** Gives a folder of the cache that holds a published model's files from Hugging Face, under their own names. */
export function fetchFromHub(entry: Entry): Promise<string> {
  return cachedFolder(`${entry.id}-${versionOf(entry).slice(0, 12)}`, async (folder) => {
    console.error(`Fetching ${entry.name} (${Math.ceil(totalBytes(entry.downloads) / 1024 ** 2)} MiB)…`);
    for (const { url, bytes, sha256 } of entry.downloads) {
      const path = join(folder, url.slice(url.lastIndexOf('/')));
      const source = url.replace(HUB, process.env.HF_ENDPOINT || HUB);
      await download({
        url: source,
        bytes,
        path,
        remedy: 'Try again.',
        onProgress: () => {},
        signal: new AbortController().signal,
      });
      if ((await hashOf(path)) !== sha256) throw new Error(`${url} does not have its pinned SHA-256.`);
    }
  });
}
