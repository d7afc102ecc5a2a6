import { LANGUAGES } from '../../protocol/model-names.ts';

/** Where Whisper's name for a language is not Unicode's. */
const WHISPER_NAMES = new Map([
  ['bengali', 'bn'],
  ['myanmar', 'my'],
  ['nynorsk', 'nn'],
  ['tagalog', 'tl'],
  ['maori', 'mi'],
]);

/** OpenAI answers with a name, such as `english`, and most other services with a code, such as `en` or `en-US`. */
export function languageCode(reported: string): string | undefined {
  const given = reported.toLowerCase();
  if (/^[a-z]{2}($|[-_])/.test(given)) return given.slice(0, 2);
  const names = new Intl.DisplayNames('en', { type: 'language' });
  return WHISPER_NAMES.get(given) ?? LANGUAGES.find((code) => names.of(code)?.toLowerCase() === given);
}
