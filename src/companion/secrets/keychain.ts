import { execFile } from 'node:child_process';
import { compactDecrypt } from 'jose/jwe/compact/decrypt';
import { CompactEncrypt } from 'jose/jwe/compact/encrypt';
import { childEnvironment } from '../../child-environment.ts';
import { distPath } from '../../package-files.ts';
import { type Sealed, type Sealing, UNPROTECTED } from './sealing.ts';

const PROTECTION = 'keychain';
// Long enough to type a password into the keychain's own prompt.
const TIMEOUT_SECONDS = 20;

function askKeychain(action: 'get' | 'ensure' | 'delete', folder: string): Promise<Buffer | null> {
  const { HOME, DBUS_SESSION_BUS_ADDRESS, XDG_RUNTIME_DIR } = process.env;
  const env = { ...childEnvironment(), HOME, DBUS_SESSION_BUS_ADDRESS, XDG_RUNTIME_DIR };
  const args = [distPath('companion', 'secrets', 'keychain-child.js'), action, folder];
  return new Promise((resolve, reject) => {
    execFile(process.execPath, args, { env, timeout: TIMEOUT_SECONDS * 1000 }, (error, key, complaint) => {
      if (!error) resolve(key ? Buffer.from(key, 'base64url') : null);
      else if (error.killed) reject(new Error(`the keychain did not answer within ${TIMEOUT_SECONDS} seconds`));
      else reject(new Error(`the keychain is locked or not running (${complaint.trim() || error.code})`));
    });
  });
}

/** macOS and Linux (C21). The keychain holds only a key, which never changes, so a write is still one rename. */
export function keychainSealing(folder: string): Sealing {
  // Remembered, so that a keychain that locks later neither prompts at each write nor turns the file into plain text.
  let key: Buffer | null = null;

  return {
    async seal(text: string): Promise<Sealed> {
      key ??= await askKeychain('ensure', folder).catch(() => null);
      if (!key) return { protection: UNPROTECTED, data: text };
      const message = new CompactEncrypt(Buffer.from(text)).setProtectedHeader({ alg: 'dir', enc: 'A256GCM' });
      return { protection: PROTECTION, data: await message.encrypt(key) };
    },

    async unseal({ protection, data }: Sealed): Promise<string> {
      if (protection === UNPROTECTED) return data;
      if (protection !== PROTECTION) throw new Error('it is damaged');
      key ??= await askKeychain('get', folder);
      if (!key) throw new Error('its key is no longer in the keychain');
      const { plaintext } = await compactDecrypt(data, key, { keyManagementAlgorithms: ['dir'] });
      return Buffer.from(plaintext).toString();
    },

    async forget(): Promise<void> {
      key = null;
      // A key left in an unreachable keychain opens nothing, and must not stop a disconnect (C13).
      await askKeychain('delete', folder).catch(() => null);
    },
  };
}
