/** Room for a replacement in every passage of the longest meeting, and for its undo. */
export const MAX_CORRECTION_BYTES = 6 * 1024 ** 2;
export const MAX_PASSAGE_LENGTH = 20_000;
export const MAX_PASSAGES = 50_000;
export const MAX_TERMS = 500;
export const MAX_TERM_LENGTH = 80;
export const MAX_MISHEARD = 20;
