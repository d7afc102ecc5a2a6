export const JOB_KINDS = [
  'transcribe',
  'transcribe-live',
  'improve-transcript',
  'redo-transcript',
  'compact-live',
  'pack-audio',
  'expire-empty',
  'clear-import',
  'discard-blobs',
  'write-notes',
  'erase-meeting',
  'update-index',
  'relearn-voices',
  'suggest-names',
  'embed-meeting',
] as const;
export type JobKind = (typeof JOB_KINDS)[number];
