interface TranscriptOrigin {
  model: string | null;
  is_transcript_imported: boolean | number;
}

/** Whether a meeting has a finished transcript, as it still does while it is transcribed again or takes late audio. */
export function hasTranscript({ model, is_transcript_imported }: TranscriptOrigin): boolean {
  return model !== null || Boolean(is_transcript_imported);
}
