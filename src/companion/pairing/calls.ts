import { companionTokenSchema } from '../../protocol/companion.ts';
import { errorBodySchema } from '../../protocol/errors.ts';
import { toOneLine } from '../../protocol/text.ts';
import { type Answer, CertificateChanged, callBackend } from '../backend/connection.ts';
import type { UploadChannel } from '../backend/upload-channel.ts';
import type { Pairing } from './stored-pairings.ts';

export class PairingEnded extends Error {
  constructor() {
    super('The server has ended this pairing.');
  }
}

/** Whether only pairing again can help. */
export function isBrokenTrust(error: unknown): boolean {
  return error instanceof PairingEnded || error instanceof CertificateChanged;
}

export function bodyOf({ status, body }: Answer): unknown {
  if (status === 200) return body;
  const error = errorBodySchema.safeParse(body).data;
  // Subrosa's own word, and not that of some proxy in front of it.
  if (error?.code === 'unauthenticated') throw new PairingEnded();
  throw new Error(error ? toOneLine(error.detail).slice(0, 200) : `The server answered with status ${status}.`);
}

/** A call about the pairing itself, made with its credential. */
export async function callAsPairing(
  pairing: Pairing,
  route: string,
  body?: object,
  signal?: AbortSignal,
): Promise<unknown> {
  return bodyOf(await callBackend(pairing, { path: `/companion/${route}`, bearer: pairing.credential, body, signal }));
}

/** Uploads go with a short-lived access token, never with the credential (C9). */
export function uploadChannel(pairing: Pairing, onRefused: () => void): UploadChannel {
  let token: string | undefined;
  return {
    destination: { origin: pairing.origin, userId: pairing.user_id },
    async send(method, path, body, signal) {
      const attempt = async (): Promise<Answer> => {
        token ??= companionTokenSchema.parse(await callAsPairing(pairing, 'access-token', {}, signal)).access_token;
        return callBackend(pairing, { method, path, body, signal, bearer: token });
      };
      const answer = await attempt();
      if (answer.status !== 401) return answer;
      token = undefined;
      onRefused();
      return attempt();
    },
  };
}
