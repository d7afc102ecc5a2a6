export const SNIFFED_BYTES = 4096;

const FIRST_SIGN = /^[\s\x80-\xff]*WEBVTT|\d:\d+[.,]?\d*\s*-->/;
const SUBTITLE_NAME = /\.(vtt|srt)$/i;

/** Every media container has such bytes in its header. */
function isText(characters: string): boolean {
  return !/[^\s -\xff]/.test(characters);
}

/** Whether a file that starts with these bytes is WebVTT or SubRip, in any encoding. Its name only settles a doubt. */
export function isTranscriptFile(head: Uint8Array, name = ''): boolean {
  // Without its zero bytes, the ASCII in UTF-16 and UTF-32 reads as it does in every other encoding.
  const characters = String.fromCharCode(...head.subarray(0, SNIFFED_BYTES).filter((byte) => byte !== 0));
  const sign = characters.search(FIRST_SIGN);
  if (sign >= 0) return SUBTITLE_NAME.test(name) || isText(characters.slice(0, sign));
  return SUBTITLE_NAME.test(name) && isText(characters);
}
