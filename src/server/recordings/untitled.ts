export const UNTITLED = 'Untitled meeting';

/** What the web app and the Companion call a recording: the date and time, in the user's own notation. */
const DATED = /^Meeting(?:,| on) .*\p{Nd}(?:[:.]| h )\p{Nd}{2}\P{Nd}{0,6}$/u;

/** The words of which recorders, phones and call programs make a file's name. */
const RECORDER_WORDS = new Set(
  `untitled new my meeting call recording record rec audio aud video vid sound voice memo note track clip file output
  screen capture mic only img mov mvi dsc zoom gmt utc whatsapp ptt wa transcript captions closed caption saved cc
  at am pm t z x`.split(/\s+/),
);

/** Whether a title tells nothing but that something was recorded, and when. */
export function isUntitled(title: string): boolean {
  const words = title.toLowerCase().match(/\p{L}+/gu) ?? [];
  return DATED.test(title) || words.every((word) => RECORDER_WORDS.has(word));
}
