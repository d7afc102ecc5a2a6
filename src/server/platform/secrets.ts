import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import { CompactEncrypt, compactDecrypt } from 'jose';
import { type DataKey, deriveKey } from './data-key.ts';
import type { Transaction } from './tables.ts';

/** Encrypts the secrets that the server must read back, so that they are safe in a database that is not encrypted. */
export interface SecretBox {
  seal(secret: string): Promise<string>;
  open(sealed: string): Promise<string>;
  /** They open only for the same `owner`, so they cannot be moved to another row. */
  sealBytes(bytes: Buffer, owner: string): Buffer;
  /** Null if they are damaged, or were sealed under another key or for another owner. */
  openBytes(sealed: Buffer, owner: string): Buffer | null;
}

const NONCE_BYTES = 12;
const TAG_BYTES = 16;

function sealBytes(key: Buffer, bytes: Buffer, owner: string): Buffer {
  const nonce = randomBytes(NONCE_BYTES);
  const cipher = createCipheriv('aes-256-gcm', key, nonce).setAAD(Buffer.from(owner));
  return Buffer.concat([nonce, cipher.update(bytes), cipher.final(), cipher.getAuthTag()]);
}

function openBytes(key: Buffer, sealed: Buffer, owner: string): Buffer | null {
  try {
    const decipher = createDecipheriv('aes-256-gcm', key, sealed.subarray(0, NONCE_BYTES), {
      authTagLength: TAG_BYTES,
    });
    decipher.setAAD(Buffer.from(owner)).setAuthTag(sealed.subarray(-TAG_BYTES));
    const bytes = decipher.update(sealed.subarray(NONCE_BYTES, -TAG_BYTES));
    decipher.final();
    return bytes;
  } catch {
    return null;
  }
}

export function secretBox(dataKey: DataKey): SecretBox {
  const key = deriveKey(dataKey, 'stored secrets');
  const bytesKey = deriveKey(dataKey, 'stored bytes');
  return {
    sealBytes: (bytes, owner) => sealBytes(bytesKey, bytes, owner),
    openBytes: (sealed, owner) => openBytes(bytesKey, sealed, owner),
    seal: (secret) =>
      new CompactEncrypt(Buffer.from(secret)).setProtectedHeader({ alg: 'dir', enc: 'A256GCM' }).encrypt(key),
    open: async (sealed) => Buffer.from((await compactDecrypt(sealed, key)).plaintext).toString(),
  };
}

export function opens(box: SecretBox, sealed: string): Promise<boolean> {
  return box.open(sealed).then(
    () => true,
    () => false,
  );
}

/** Those that do not open are dropped, and so get made again. */
async function resealVectors(tx: Transaction, from: SecretBox, to: SecretBox): Promise<void> {
  for (const key of await tx.selectFrom('meeting_vectors').select(['recording_id', 'model']).execute()) {
    const { sealed } = await tx
      .selectFrom('meeting_vectors')
      .select('sealed')
      .where((row) => row.and(key))
      .executeTakeFirstOrThrow();
    const bytes = from.openBytes(sealed, key.recording_id);
    if (bytes) {
      await tx
        .updateTable('meeting_vectors')
        .set({ sealed: to.sealBytes(bytes, key.recording_id) })
        .where((row) => row.and(key))
        .execute();
    } else if (!to.openBytes(sealed, key.recording_id)) {
      await tx
        .deleteFrom('meeting_vectors')
        .where((row) => row.and(key))
        .execute();
    }
  }
}

/** Moves every stored secret to another key. In a stored setting, a secret is a field whose name starts with `sealed`. */
export async function resealSecrets(tx: Transaction, from: SecretBox, to: SecretBox): Promise<void> {
  // One that is damaged stays so, and does not hold up the others.
  const reseal = (sealed: string): Promise<string> => from.open(sealed).then(to.seal, () => sealed);
  await tx.deleteFrom('totp_enrolments').execute();
  await resealVectors(tx, from, to);
  for (const { id, totp_secret } of await tx.selectFrom('users').selectAll().execute()) {
    if (!totp_secret) continue;
    await tx
      .updateTable('users')
      .set({ totp_secret: await reseal(totp_secret) })
      .where('id', '=', id)
      .execute();
  }
  for (const { id, control_secret } of await tx.selectFrom('pairings').selectAll().execute()) {
    await tx
      .updateTable('pairings')
      .set({ control_secret: await reseal(control_secret) })
      .where('id', '=', id)
      .execute();
  }
  for (const { name, value } of await tx.selectFrom('stored_settings').selectAll().execute()) {
    const setting: Record<string, unknown> = JSON.parse(value);
    for (const [field, sealed] of Object.entries(setting)) {
      if (field.startsWith('sealed') && typeof sealed === 'string') setting[field] = await reseal(sealed);
    }
    await tx
      .updateTable('stored_settings')
      .set({ value: JSON.stringify(setting) })
      .where('name', '=', name)
      .execute();
  }
}
