// The limits on what users bring and type. Bounds that only tune or guard one module stand in that module.
export const MAX_RECORDING_SECONDS = 12 * 60 * 60;
export const MAX_FILE_BYTES = 8 * 1024 ** 3;
export const MAX_PIECE_BYTES = 8 * 1024 ** 2;
export const MAX_TITLE_LENGTH = 255;
export const MAX_NAME_LENGTH = 80;
export const MAX_QUERY_LENGTH = 200;
export const MAX_NOTE_LENGTH = 2000;
export const MAX_TAG_LENGTH = 40;
export const MAX_TAGS = 20;
export const MAX_AUDIO_DAYS = 3650;
export const MAX_SPEAKERS = 20;
export const MIN_PASSWORD_LENGTH = 12;
export const MAX_PASSWORD_LENGTH = 256;
export const MAX_TOKEN_DAYS = 365;
export const MAX_INVITATION_DAYS = 30;

/** All audio inside Subrosa is mono at this rate; stored and sent as signed 16-bit little-endian. */
export const SAMPLE_RATE = 16_000;
export const PCM_BYTES_PER_SECOND = 2 * SAMPLE_RATE;

/** A live recording that gets no audio for this long is finished by the server. Later audio reopens it. */
export const ABANDONED_AFTER_SECONDS = 5 * 60;
/** After this long without audio it takes no more, so that it can be compressed. */
export const SEALED_AFTER_DAYS = 7;

/** A Companion confirms at once, or at its next start if it crashed in between. */
export const UNCONFIRMED_PAIRING_MINUTES = 10;

/** The channels of a file that has more are mixed, since each is compared with every other. */
export const MAX_PARTIES = 16;

// Corrections and the glossary.
/** Room for a replacement in every segment of the longest meeting, and for its undo. */
export const MAX_CORRECTION_BYTES = 6 * 1024 ** 2;
export const MAX_SEGMENT_LENGTH = 20_000;
export const MAX_SEGMENTS = 50_000;
export const MAX_GLOSSARY_TERMS = 500;
export const MAX_TERM_LENGTH = 80;
export const MAX_MISHEARD = 20;

// Notes and questions.
export const MAX_NOTE_LINE_LENGTH = 600;
/** The lines of one meeting's notes past which no more can be added. */
export const MAX_NOTE_LINES = 500;
export const MAX_TEMPLATES = 30;
/** It goes with each part of a transcript, to models that may have little room. */
export const MAX_GUIDANCE_LENGTH = 1000;
export const MAX_QUESTION_LENGTH = 500;
export const MAX_EARLIER_QUESTIONS = 5;
export const MAX_EARLIER_ANSWER_LENGTH = 1000;
export const ANSWER_WITHIN_MS = 4 * 60_000;

// Imported transcripts.
export const MAX_TRANSCRIPT_BYTES = 10 * 1024 ** 2;
export const MAX_CUES = 50_000;
export const MAX_CUE_LENGTH = 5000;
export const MAX_TRANSCRIPT_LINES = 500_000;
export const MAX_TRANSCRIPT_LINE_LENGTH = 500_000;
export const MAX_IMPORTED_SPEAKERS = 200;
export const TRANSCRIPT_TOO_LARGE = `The transcript is over the limit of ${MAX_TRANSCRIPT_BYTES / 1024 ** 2} MiB.`;

export const MAX_DOCX_XML_BYTES = 32 * 1024 ** 2;
export const MAX_DOCX_ENTRIES = 10_000;

// Media files.
/** The most that FFmpeg can resample. */
export const MAX_FILE_CHANNELS = 63;
/** Of a file that is joined from several. Each track of each part costs a run of FFmpeg, however short it is. */
export const MAX_FILE_PARTS = 2000;
export const MAX_ARCHIVE_ENTRIES = 200;
/** Zoom's files that are read apart, beside a mix that may have two channels. */
export const MAX_PARTICIPANT_FILES = MAX_PARTIES - 2;
