export const MAX_LINE_LENGTH = 600;
/** The lines of one meeting's notes past which no more can be added. */
export const MAX_LINES = 500;
export const MAX_QUESTION_LENGTH = 500;
export const ANSWER_WITHIN_MS = 4 * 60_000;
