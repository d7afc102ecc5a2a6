// A backup is a tar archive inside an age file: manifest.json, then files/NAME, rows/TABLE/N.json and audio/KEY.
import { z } from 'zod';
import { SCHEMA_VERSION } from '../platform/migrations/index.ts';
import { MIN_KEY_LENGTH } from '../platform/settings.ts';
import { type Entry, textOf } from './tar.ts';

export const FORMAT = 1;
export const MANIFEST = 'manifest.json';
export const KEYRING_FILE = '.secret_keys.json';
/** Below the data folder. The certificate follows its key, as its presence says that the pair is whole. */
export const OTHER_FILES = ['tls/key.pem', 'tls/cert.pem', 'models/active.json', 'models/catalogue.json'];

const versionsSchema = z.object({ format: z.int(), schema_version: z.int().positive() });
const manifestSchema = versionsSchema.extend({
  created_at: z.iso.datetime(),
  /** The stored secrets among the rows are sealed with it. */
  data_key: z.string().min(MIN_KEY_LENGTH),
});
export type Manifest = z.infer<typeof manifestSchema>;

export type Row = Record<string, string | number | Buffer | null>;
export type Report = (stage: string, fraction: number) => void;

export type Part =
  | { kind: 'file'; name: string; text: string }
  | { kind: 'rows'; table: string; rows: Row[] }
  | { kind: 'audio'; key: string; body: Entry['body'] };

const bytesSchema = z.object({ base64: z.string() }).transform(({ base64 }) => Buffer.from(base64, 'base64'));
const rowsSchema = z.array(z.record(z.string(), z.union([z.string(), z.number(), z.null(), bytesSchema])));

export function encodeRow(row: Row): string {
  const fields = Object.entries(row).map(([column, value]) => [
    column,
    Buffer.isBuffer(value) ? { base64: value.toString('base64') } : value,
  ]);
  return JSON.stringify(Object.fromEntries(fields));
}

function notABackup(): Error {
  return new Error('The file holds something other than a Subrosa backup.');
}

function parse<Value>(schema: z.ZodType<Value>, text: string): Value {
  try {
    return schema.parse(JSON.parse(text));
  } catch {
    // The parser's error is left out, because it quotes the content.
    throw notABackup();
  }
}

export async function readManifest(entries: AsyncGenerator<Entry, void>): Promise<Manifest> {
  const { value: entry } = await entries.next();
  if (entry?.path !== MANIFEST) throw notABackup();
  const text = await textOf(entry);
  const { format, schema_version } = parse(versionsSchema, text);
  if (format > FORMAT || schema_version > SCHEMA_VERSION) {
    throw new Error('The backup was written by a newer version of Subrosa. Upgrade this one to restore it.');
  }
  return parse(manifestSchema, text);
}

/** Names become paths, so only the expected ones are taken. */
export async function readPart(entry: Entry): Promise<Part> {
  const [folder, ...below] = entry.path.split('/');
  const [name, table] = [below.join('/'), below[0]];
  if (folder === 'files' && [KEYRING_FILE, ...OTHER_FILES].includes(name)) {
    return { kind: 'file', name, text: await textOf(entry) };
  }
  if (!table || !below.every((step) => /^\w[\w.-]*$/.test(step))) throw notABackup();
  if (folder === 'rows') return { kind: 'rows', table, rows: parse(rowsSchema, await textOf(entry)) };
  if (folder === 'audio') return { kind: 'audio', key: name, body: entry.body };
  throw notABackup();
}
