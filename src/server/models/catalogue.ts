import { z } from 'zod';
import { languageSchema } from '../../protocol/models.ts';
import { labelSchema } from '../../protocol/text.ts';
import { FAMILY_PARTS, type Family } from '../../speech/models/families.ts';
import { ModelError } from './errors.ts';
import { modelsPath, readModelsFile } from './folder.ts';
import { BUILT_IN, PUBLISHED, RELEASES } from './published.ts';

const addressSchema = z
  .url({ protocol: /^https?$/, abort: true })
  .refine((url) => !new URL(url).username && !new URL(url).password, 'must not hold a user name or password');

const entrySchema = z
  .strictObject({
    id: z.string().regex(/^[a-z0-9][a-z0-9.-]{0,63}$/, 'must be lower-case letters, digits, dots and hyphens'),
    name: labelSchema(80),
    description: labelSchema(200).default('From this server’s own catalogue.'),
    family: z.enum(Object.keys(FAMILY_PARTS) as Family[]),
    language: languageSchema.default(null),
    url: addressSchema,
    sha256: z.hash('sha256').toLowerCase(),
    bytes: z.int().positive(),
    unpacked_bytes: z.int().positive(),
    memory_bytes: z.int().positive().optional(),
    /** Each part's file name in the archive. Left out, the download is the model itself. */
    files: z.record(z.string(), z.string()).optional(),
  })
  .superRefine(({ family, files = { model: '' } }, context) => {
    const parts = FAMILY_PARTS[family];
    if (Object.keys(files).sort().join() === parts.toSorted().join()) return;
    context.addIssue({ code: 'custom', path: ['files'], message: `must name exactly ${parts.join(', ')}` });
  });
export type Entry = z.infer<typeof entrySchema>;

const ownCatalogueSchema = z.strictObject({
  mirror: addressSchema.default(RELEASES),
  models: z
    .array(entrySchema)
    .refine((own) => {
      const ids = [...BUILT_IN, ...PUBLISHED, ...own].map(({ id }) => id);
      return new Set(ids).size === ids.length;
    }, 'each id must be new')
    .default([]),
});

/** The published models, and those of the admin's own `catalogue.json`. */
export async function readCatalogue(dataDir: string): Promise<Entry[]> {
  const path = modelsPath(dataDir, 'catalogue.json');
  const parsed = ownCatalogueSchema.safeParse((await readModelsFile(path)) ?? {});
  if (!parsed.success) {
    const problems = parsed.error.issues.map((issue) => [issue.path.join('.'), issue.message].join(': '));
    throw new ModelError('conflict', `${path} is not valid. ${problems.join('; ')}.`);
  }
  const mirror = parsed.data.mirror.replace(/\/+$/, '');
  const mirrored = PUBLISHED.map((entry) => ({ ...entry, url: mirror + entry.url.slice(RELEASES.length) }));
  return [...mirrored, ...parsed.data.models];
}
