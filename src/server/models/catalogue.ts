import { createHash } from 'node:crypto';
import { z } from 'zod';
import { languageSchema } from '../../protocol/models.ts';
import { labelSchema } from '../../protocol/text.ts';
import { FAMILY_PARTS, type ModelFamily, needsPreparing } from '../../speech/index.ts';
import { ModelError } from './errors.ts';
import { modelsPath, readModelsFile } from './folder.ts';
import { HUB, PUBLISHED, RELEASES, RESERVED_IDS } from './published.ts';

const addressSchema = z
  .url({ protocol: /^https?$/, abort: true })
  .refine((url) => !new URL(url).username && !new URL(url).password, 'must not hold a user name or password');

const downloadSchema = z.strictObject({
  url: addressSchema,
  sha256: z.hash('sha256').toLowerCase(),
  bytes: z.int().positive(),
  /** For an archive: each part's file name in it. */
  files: z.record(z.string(), z.string()).optional(),
  /** For a bare file: the part that it is, if that is not `model`. */
  part: z.string().optional(),
});
export type Download = z.infer<typeof downloadSchema>;

const modelSchema = z.strictObject({
  id: z.string().regex(/^[a-z0-9][a-z0-9.-]{0,63}$/, 'must be lower-case letters, digits, dots and hyphens'),
  name: labelSchema(80),
  description: labelSchema(200).default('From this server’s own catalogue.'),
  family: z.enum(Object.keys(FAMILY_PARTS) as ModelFamily[]),
  language: languageSchema.default(null),
  unpacked_bytes: z.int().positive(),
  memory_bytes: z.int().positive().optional(),
});
const severalDownloadsSchema = modelSchema.extend({ downloads: z.array(downloadSchema) });
export type Entry = z.infer<typeof severalDownloadsSchema>;

const oneDownloadSchema = modelSchema
  .extend(downloadSchema.omit({ part: true }).shape)
  .transform(
    ({ url, sha256, bytes, files, ...model }): Entry => ({ ...model, downloads: [{ url, sha256, bytes, files }] }),
  );

export function partsOf({ files, part = 'model' }: Download): string[] {
  return files ? Object.keys(files) : [part];
}

/** Not a union, whose error would not say which field is wrong. */
const entrySchema = z.looseObject({}).transform((written, context): Entry => {
  const hasSeveral = 'downloads' in written;
  const { data: entry, error } = (hasSeveral ? severalDownloadsSchema : oneDownloadSchema).safeParse(written);
  const refuse = (path: PropertyKey[], message: string): void => context.addIssue({ code: 'custom', path, message });
  for (const { path, message } of error?.issues ?? []) refuse(path, message);
  if (!entry) return z.NEVER;
  const parts = FAMILY_PARTS[entry.family];
  if (entry.downloads.some(({ files, part }) => files && part))
    refuse(['downloads'], 'each has files or a part, not both');
  else if (needsPreparing(entry.family) && entry.downloads.some(({ files }) => files))
    refuse(['downloads'], 'must be bare files in this family');
  else if (entry.downloads.flatMap(partsOf).sort().join() !== parts.toSorted().join()) {
    refuse([hasSeveral ? 'downloads' : 'files'], `must name exactly ${parts.join(', ')}`);
  }
  return entry;
});

const ownCatalogueSchema = z.strictObject({
  mirror: addressSchema.default(RELEASES),
  hub_mirror: addressSchema.optional(),
  models: z
    .array(entrySchema)
    .refine((own) => {
      const ids = [...RESERVED_IDS, ...own.map(({ id }) => id)];
      return new Set(ids).size === ids.length;
    }, 'each id must be new')
    .default([]),
});

export function totalBytes(downloads: Download[]): number {
  return downloads.reduce((sum, { bytes }) => sum + bytes, 0);
}

/** Tells one version of a model from another. With one download, it is that file's SHA-256. */
export function versionOf({ downloads }: Entry): string {
  const hashes = downloads.map(({ sha256 }) => sha256).sort();
  return hashes.length === 1 ? hashes.join() : createHash('sha256').update(hashes.join()).digest('hex');
}

function mirrored(entry: Entry, origin: string, mirror: string): Entry {
  const moved = (url: string): string =>
    url.startsWith(`${origin}/`) ? mirror.replace(/\/+$/, '') + url.slice(origin.length) : url;
  return { ...entry, downloads: entry.downloads.map((download) => ({ ...download, url: moved(download.url) })) };
}

/** `HF_ENDPOINT` is how Hugging Face's own clients are pointed at a mirror. */
function hubFromEnvironment(): string | undefined {
  return addressSchema.safeParse(process.env.HF_ENDPOINT || HUB).data;
}

/** Other programs read the variable too, so a value that is of no use here stops only what would come from the hub. */
export function refuseUnusableHub({ downloads }: Entry): void {
  if (hubFromEnvironment() || !downloads.some(({ url }) => url.startsWith(`${HUB}/`))) return;
  throw new ModelError('conflict', 'HF_ENDPOINT must be an http or https address with no user name or password.');
}

/** The published models, and those of the admin's own `catalogue.json`. */
export async function readCatalogue(dataDir: string): Promise<Entry[]> {
  const path = modelsPath(dataDir, 'catalogue.json');
  const parsed = ownCatalogueSchema.safeParse((await readModelsFile(path)) ?? {});
  if (!parsed.success) {
    const problems = parsed.error.issues.map((issue) => [issue.path.join('.'), issue.message].join(': '));
    throw new ModelError('conflict', `${path} is not valid. ${problems.join('; ')}.`);
  }
  const { mirror, hub_mirror = hubFromEnvironment() ?? HUB, models: own } = parsed.data;
  const published = PUBLISHED.filter(({ id }) => !own.some((entry) => entry.id === id));
  return [...published.map((entry) => mirrored(mirrored(entry, HUB, hub_mirror), RELEASES, mirror)), ...own];
}
