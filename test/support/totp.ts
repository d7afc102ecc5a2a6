import { TOTP } from 'otpauth';

/** Turns two-step sign-in on. `codeAt(0)` is then spent, and `codeAt(1)` is the next that works. */
export async function enableTotp(client) {
  const { secret } = (await client.post('/users/me/totp/enrol', client.credentials)).body;
  const now = Date.now();
  const codeAt = (steps) => new TOTP({ secret }).generate({ timestamp: now + steps * 30_000 });
  const { recovery_codes } = (await client.post('/users/me/totp/confirm', { code: codeAt(0) })).body;
  const nextCode = () => new TOTP({ secret }).generate({ timestamp: Date.now() + 30_000 });
  return { secret, codeAt, nextCode, recoveryCodes: recovery_codes };
}
