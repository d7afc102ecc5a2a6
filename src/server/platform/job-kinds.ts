export const JOB_KINDS = [
  'transcribe',
  'transcribe-live',
  'compact-live',
  'expire-empty',
  'discard-blobs',
  'write-notes',
] as const;
export type JobKind = (typeof JOB_KINDS)[number];
