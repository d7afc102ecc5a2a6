import { createHash, randomInt, timingSafeEqual } from 'node:crypto';

// Without 0, O, 1, I and L, which people mix up.
const ALPHABET = 'ABCDEFGHJKMNPQRSTUVWXYZ23456789';
const LIFETIME_MS = 5 * 60_000;
const MAX_WRONG_GUESSES = 5;

function digestOf(code: string): Buffer {
  return createHash('sha256')
    .update(code.replace(/[\s\p{Pd}]/gu, '').toUpperCase())
    .digest();
}

/** The one live pairing code, if there is one (C4, C19). */
export class CodeWindow {
  readonly #onExpiry: () => void;
  #live: { code: string; expiresAt: number; wrongGuesses: number; timer: NodeJS.Timeout } | undefined;

  constructor(onExpiry: () => void) {
    this.#onExpiry = onExpiry;
  }

  /** Goes by the clock, since a timer stands still while the computer sleeps. */
  get code(): string | null {
    return this.#live && Date.now() < this.#live.expiresAt ? this.#live.code : null;
  }

  open(): string {
    this.close();
    const half = (): string => Array.from({ length: 4 }, () => ALPHABET[randomInt(ALPHABET.length)]).join('');
    const timer = setTimeout(() => {
      this.close();
      this.#onExpiry();
    }, LIFETIME_MS);
    this.#live = { code: `${half()}-${half()}`, expiresAt: Date.now() + LIFETIME_MS, wrongGuesses: 0, timer };
    return this.#live.code;
  }

  /** Spends the code if the guess is right. Synchronous, so that of simultaneous right guesses one wins. */
  spend(guess: string): boolean {
    if (!this.#live || this.code === null) return false;
    const isRight = timingSafeEqual(digestOf(guess), digestOf(this.#live.code));
    if (isRight || ++this.#live.wrongGuesses >= MAX_WRONG_GUESSES) this.close();
    return isRight;
  }

  close(): void {
    clearTimeout(this.#live?.timer);
    this.#live = undefined;
  }
}
