import { CompactEncrypt, compactDecrypt } from 'jose';
import { type DataKey, deriveKey } from './data-key.ts';
import type { Transaction } from './tables.ts';

/** Encrypts the secrets that the server must read back, so that they are safe in a database that is not encrypted. */
export interface SecretBox {
  seal(secret: string): Promise<string>;
  open(sealed: string): Promise<string>;
}

export function secretBox(dataKey: DataKey): SecretBox {
  const key = deriveKey(dataKey, 'stored secrets');
  return {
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

/** Moves every stored secret to another key. In a stored setting, a secret is a field whose name starts with `sealed`. */
export async function resealSecrets(tx: Transaction, from: SecretBox, to: SecretBox): Promise<void> {
  // One that is damaged stays so, and does not hold up the others.
  const reseal = (sealed: string): Promise<string> => from.open(sealed).then(to.seal, () => sealed);
  await tx.deleteFrom('totp_enrolments').execute();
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
