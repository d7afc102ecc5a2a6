/** How long each kind of stall is put up with. Zero is for ever. */
export interface Timeouts {
  /** PostgreSQL ends a transaction that pauses for longer, so that a frozen process lets go of its locks. */
  pauseMs: number;
  /** The wait for a lock, which outlasts one frozen holder. */
  lockMs: number;
  /** A connection that gives no answer for this long is taken for lost. No stall lasts longer. */
  answerMs: number;
}

export const SERVING: Timeouts = { pauseMs: 10_000, lockMs: 12_000, answerMs: 15_000 };

/** For migrations, restores and new keys, which take as long as there is data. */
export const ENDLESS: Timeouts = { pauseMs: 0, lockMs: 0, answerMs: 0 };
