export const JOB_KINDS = [
  'transcribe',
  'transcribe-live',
  'compact-live',
  'expire-empty',
  'clear-import',
  'discard-blobs',
  'write-notes',
  'erase-meeting',
  'update-index',
] as const;
export type JobKind = (typeof JOB_KINDS)[number];
